// What the plan shows of an item: its name, its cells, its colour, and whether a search finds it.

import { opened, state } from "./state.js";

// Light enough for dark text, and in an order that keeps neighbours apart for the colour-blind.
const COLOURS = [
  "#9ec9ec",
  "#f6c177",
  "#a5d9b5",
  "#e9b0d0",
  "#c5b8ec",
  "#ece28a",
  "#8fdadb",
  "#f3a99b",
  "#cdd0d6",
  "#c9df94",
  "#dcc2a4",
  "#b3bff5",
];
const GOLDEN_ANGLE = 137.508;

/**
 * @typedef {object} Items
 * @property {string[]} labels
 * @property {Column[]} columns
 * @property {string[][]} cells
 * @property {Set<number>} required
 * @property {Map<string, string>} legend
 * @property {(item: number) => string} colour
 * @property {((item: number) => boolean) | null} isFound
 */

/** @type {{inputs: unknown[], items: Items} | null} */
let kept = null;

/** The same object for as long as the data, the colours and the search stay the same. */
export function shownItems() {
  const { job, view } = opened();
  const inputs = [view.reading, job.colour, state.search];
  if (!kept || inputs.some((each, at) => each !== kept?.inputs[at])) {
    kept = { inputs, items: describe(view.reading, job.colour, state.search) };
  }
  return kept.items;
}

/**
 * @param {Reading} reading
 * @param {string} handle
 * @param {string} search
 * @returns {Items}
 */
function describe(reading, handle, search) {
  const table = reading.tables.find((each) => each.side === "items");
  const { labels = [], rows = [], required = [] } = reading.items ?? {};
  const [byNumber, columns] = [new Map(table?.rows), table?.columns ?? []];
  const cells = labels.map((_, item) => byNumber.get(rows[item]) ?? []);
  const at = columns.findIndex((column) => column.handle === handle);
  const keys = cells.map((row) => row[at] ?? "");
  const legend = new Map(
    [...new Set(at < 0 ? [] : keys)].map((key, order) => [key, colourAt(order)]),
  );
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const found = labels.map((label, item) => {
    const text = words.length ? [label, ...cells[item]].join("\n").toLowerCase() : "";
    return words.every((word) => text.includes(word));
  });
  return {
    labels,
    columns,
    cells,
    legend,
    required: new Set(required),
    colour: (item) => legend.get(keys[item]) ?? COLOURS[0],
    isFound: words.length ? (item) => found[item] : null,
  };
}

/** @param {number} order */
function colourAt(order) {
  return COLOURS[order] ?? `hsl(${(order * GOLDEN_ANGLE) % 360} 60% ${78 + (order % 3) * 4}%)`;
}
