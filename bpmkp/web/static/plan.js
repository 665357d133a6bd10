// The plan: what it is worth, what is proven, and its bars. Without one, what to do next.

import { bars, leftOut, visibleRows } from "./bars.js";
import { chosenStrip } from "./chosen.js";
import { button, counted, folded, h, memo, menu, valued } from "./dom.js";
import { reveal } from "./grid.js";
import { shownItems } from "./items.js";
import { optionValue, setOption } from "./options.js";
import { plan, progressCard } from "./solving.js";
import { change, opened, show, state, worded } from "./state.js";

const LEGEND_ENTRIES = 16;
const LISTED = 200;

export function planTab() {
  const { view } = opened();
  const { board, verdict } = view;
  const { progress } = state;
  const inputs = [view, shownItems(), state.selected, state.showsAll, progress === null];
  return h(
    "div.plan",
    {},
    progress ? progressCard(progress) : verdict ? verdictCard(verdict, board) : nextStep(),
    board &&
      memo("board", inputs, () => h("div.board", { inert: progress !== null }, boardParts(board))),
  );
}

function nextStep() {
  const { items } = opened().view.reading;
  return h(
    "section.verdict",
    {},
    h("h2", {}, items ? `${counted(items.copies, "item")} to plan` : "The data are not ready yet"),
    h(
      "p",
      {},
      items
        ? "Say what is wanted, and then press “Make the plan”."
        : "They need an answer from you before a plan can be made.",
    ),
    !items &&
      h(
        "div.actions",
        {},
        button("See the data", () => show({ tab: "data" }), { class: "primary" }),
      ),
  );
}

/**
 * @param {Verdict} verdict
 * @param {Board | null} board
 */
function verdictCard(verdict, board) {
  const warnings = opened().view.reading.notes.filter((note) => note.kind === "warning").length;
  return h(
    "section.verdict",
    { class: verdict.tone, "aria-label": "Verdict" },
    h("div", { role: "status" }, h("h2", {}, verdict.headline), h("p", {}, verdict.detail)),
    board &&
      board.faults.length > 0 &&
      h(
        "ul.faults",
        {},
        board.faults.slice(0, 5).map((fault) => h("li", {}, fault)),
      ),
    board &&
      board.faults.length > 5 &&
      folded(`${board.faults.length - 5} more`, board.faults.slice(5)),
    verdict.clash.length > 0 && clashTable(verdict.clash),
    verdict.is_impossible && waysOut(),
    board &&
      h(
        "dl.figures",
        {},
        board.figures.map(([label, value]) => h("div", {}, h("dt", {}, label), h("dd", {}, value))),
      ),
    board?.remarks.map((remark) => h("p.quiet", {}, remark)),
    warnings > 0 &&
      h(
        "p",
        {},
        button(`${counted(warnings, "thing")} to check in the data`, () => show({ tab: "data" }), {
          class: "link",
        }),
      ),
  );
}

/** @param {number[]} clash */
function clashTable(clash) {
  const { labels, columns, cells } = shownItems();
  const { tables, items } = opened().view.reading;
  const table = tables.find((each) => each.side === "items");
  const row = (/** @type {number} */ item) => {
    const number = items?.rows[item];
    if (!table || number === undefined) return h("tr", {}, h("td", {}, labels[item]));
    const link = button(`Row ${number}`, () => reveal(table, number), { class: "link" });
    return h(
      "tr",
      {},
      h("td", {}, link),
      columns.map((_, at) => h("td", {}, cells[item][at])),
    );
  };
  return h(
    "div.scroll.clash",
    {},
    h(
      "table.list",
      {},
      h(
        "caption",
        {},
        clash.length > 1
          ? `These ${clash.length} rows cannot all be packed`
          : "This row cannot be packed",
      ),
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          h("td"),
          columns.map((column) => h("th", { scope: "col" }, column.header)),
        ),
      ),
      h("tbody", {}, clash.slice(0, LISTED).map(row)),
    ),
  );
}

function waysOut() {
  const { job, start } = opened();
  const way = (/** @type {string} */ option, /** @type {string} */ label) =>
    start.wishes.some((wish) => wish.option === option && wish.commands.includes(job.command)) &&
    optionValue(option) === undefined &&
    button(worded(label), () => setOption(option, true).then(() => plan()));
  return h(
    "div.actions",
    {},
    way("best-effort", "Pack as much of it as possible"),
    way("unlimited", "Use as many <many> as needed"),
    button("Change the data", () => show({ tab: "data" })),
  );
}

/** @param {Board} board */
function boardParts(board) {
  const { legend, isFound, required } = shownItems();
  const chosenLeft = state.selected?.place === null ? state.selected.item : null;
  const entries = [...legend].slice(0, legend.size > LEGEND_ENTRIES ? 0 : LEGEND_ENTRIES);
  return [
    board.changes?.length === 0 && h("p.changes", {}, "Nothing has changed from the plan before."),
    board.changes &&
      board.changes.length > 0 &&
      h(
        "div.changes",
        {},
        folded(
          `${counted(board.changes.length, "change")} from the plan before`,
          board.changes,
          board.changes.length <= 8,
        ),
      ),
    tools(),
    h(
      "ul.legend",
      { "aria-label": "Colours" },
      entries.map(([label, colour]) =>
        h("li", { style: { "--colour": colour } }, label || "(empty)"),
      ),
      required.size > 0 && h("li.required", {}, "Must go"),
      board.plan.pinned.length > 0 && h("li.pin", {}, "Pinned"),
    ),
    isFound &&
      h(
        "p.quiet",
        { role: "status" },
        worded(
          `Showing ${visibleRows(board).length} of ${board.rows.length} bars. Clear the search to see them all.`,
        ),
      ),
    bars(board),
    memo("left", [JSON.stringify(board.left), shownItems(), chosenLeft, state.showsAll], () =>
      leftOut(board),
    ),
    board.stock.length > 0 &&
      h(
        "div.scroll.stock",
        {},
        h(
          "table.list",
          {},
          h("caption", {}, "What the plan uses"),
          h(
            "tbody",
            {},
            board.stock.slice(0, LISTED).map((cells) =>
              h(
                "tr",
                {},
                cells.map((cell) => h("td", {}, cell)),
              ),
            ),
          ),
        ),
      ),
    h(
      "p.quiet.keys",
      {},
      "Drag an item to move it. With the keyboard, the arrows choose an item, Shift with ↑ or ↓ moves it, Delete takes it out, P pins it and Enter offers more.",
    ),
    state.selected && chosenStrip(board, state.selected),
  ];
}

function tools() {
  const { job, view } = opened();
  const table = view.reading.tables.find((each) => each.side === "items");
  const columns = shownItems().columns.filter((column) => column.header);
  const colour = columns.some((column) => column.handle === job.colour) ? job.colour : "";
  /** @type {[string, string][]} */
  const choices = columns.map((column) => [column.handle, column.header]);
  return h(
    "div.tools",
    {},
    h("input", {
      type: "search",
      value: state.search,
      placeholder: worded("Find an item or a <one>"),
      "aria-label": "Search the plan",
      oninput: valued((search) => show({ search })),
    }),
    table &&
      h(
        "label",
        {},
        "Colour by ",
        menu("Colour by", colour, [["", "nothing"], ...choices], (each) =>
          change(() => ({ colour: each })),
        ),
      ),
    table && button("Add items", () => reveal(table, null)),
  );
}
