// The bars of the plan, the items that are left out, and moving items between them.

import { button, counted, h, memo } from "./dom.js";
import { shownItems } from "./items.js";
import { move, rowOf, toggleFrozen, togglePin } from "./moves.js";
import { inTurn, opened, show, state, worded } from "./state.js";

const FINEST = 1 / 150; // of the longest bar; narrower copies of an item are drawn as one piece
const CHARACTERS = 75; // across the longest bar
const SHOWN_BARS = 1000;
const SHOWN_LEFT = 200;

/** @type {Spot | null} */
let dragged = null;

/** @param {Board} board */
export function bars(board) {
  const items = shownItems();
  const longest =
    board.rows.reduce((most, { uses: [use] }) => Math.max(most, use.capacity ?? use.amount), 0) ||
    1;
  const pinned = new Set(board.plan.pinned);
  const found = visibleRows(board);
  const rows = state.showsAll ? found : found.slice(0, SHOWN_BARS);
  const stop = state.selected ? null : rows.find((row) => row.copies.length);
  return h(
    "div.bars",
    {
      class: board.rows.length > 40 ? "many" : null,
      role: "list",
      "aria-label": worded("The <many>"),
    },
    rows.map((row, at) => {
      const place = state.selected?.place ?? -1;
      const selected = row.places.includes(place) ? state.selected?.item : undefined;
      const pins = row.copies.filter(([item]) => pinned.has(item)).join();
      const opens = row.group !== (rows[at - 1]?.group ?? "");
      const inputs = [JSON.stringify(row), items, longest, selected, pins, row === stop, opens];
      return memo(row.places[0] ?? `new ${row.type}`, inputs, () =>
        h(
          "div",
          { role: "listitem" },
          opens && h("h3.group", {}, row.group || "Not used"),
          barRow(row, longest, (item) => ({
            isSelected: item === selected,
            isPinned: pinned.has(item),
            isStop: item === selected || (row === stop && item === row.copies[0][0]),
          })),
        ),
      );
    }),
    rows.length < found.length &&
      h(
        "div",
        { role: "listitem" },
        button(`Show ${found.length - rows.length} more`, () => show({ showsAll: true })),
      ),
  );
}

/** @param {Board} board */
export function visibleRows(board) {
  const { isFound } = shownItems();
  const search = state.search.trim().toLowerCase();
  const isShown = (/** @type {Row} */ row) =>
    !isFound ||
    row.title.toLowerCase().includes(search) ||
    row.copies.some(([item]) => isFound(item));
  return board.rows.filter(isShown);
}

/** @typedef {{isSelected: boolean, isPinned: boolean, isStop: boolean}} Marks */

/**
 * @param {Row} row
 * @param {number} longest
 * @param {(item: number) => Marks} marksOf
 */
function barRow(row, longest, marksOf) {
  const { labels } = shownItems();
  const [use, ...others] = row.uses;
  // A load that is beyond the longest bar shrinks its own row, so that the others keep still.
  const share = (/** @type {number} */ amount) =>
    `${(100 * amount) / Math.max(longest, use.amount)}%`;
  const place = row.places.at(-1) ?? null;
  let start = 0;
  const pieces = row.copies.flatMap(([item, count, size]) => {
    const joined = size < FINEST * longest ? count : 1;
    return Array.from({ length: count / joined }, (_, copy) => {
      const width = joined * (size + row.spacing) - row.spacing;
      const style = { left: share(start), width: share(width) };
      start += width + row.spacing;
      const marks = copy ? { ...marksOf(item), isSelected: false, isStop: false } : marksOf(item);
      const figure = String(size);
      return piece({ item, place }, joined, marks, { key: `${item} ${copy}`, style }, figure);
    });
  });
  const isCrowded = row.copies.some(
    ([item, , size]) => (size / longest) * CHARACTERS < labels[item].length + 1,
  );
  const names = row.copies.map(
    ([item, count]) => (count > 1 ? `${count}\u00a0×\u00a0` : "") + labels[item],
  );
  const classes = {
    broken: row.faults.length,
    frozen: row.is_frozen,
    empty: !names.length,
    crowded: isCrowded,
  };
  return h(
    "div.row",
    { class: classNames(classes), role: "group", "aria-label": row.title, ...dropTarget(row) },
    h(
      "div.name",
      {},
      h(
        "strong",
        {},
        row.places.length > 1 && h("span.times", {}, `${row.places.length} × `),
        row.name,
      ),
      row.numbers && h("span.quiet", {}, row.numbers),
      row.copies.length > 0 &&
        button(row.is_frozen ? "Frozen" : "Freeze", () => toggleFrozen(row), {
          class: "link",
          "aria-pressed": String(row.is_frozen),
          "aria-label": `Freeze ${row.title}`,
          title: "Planning again leaves a frozen load exactly as it is",
        }),
    ),
    h(
      "div.load",
      {},
      h(
        "div.track",
        {},
        h("div.room", { style: { width: share(use.capacity ?? use.amount) } }),
        pieces,
        use.capacity !== null &&
          use.amount > use.capacity &&
          h("div.over", {
            style: { left: share(use.capacity), width: share(use.amount - use.capacity) },
          }),
      ),
      h("p.contents", {}, names.join(", ")),
      row.faults.map((fault) => h("p.fault", {}, fault)),
    ),
    h("div.totals", {}, [use, ...others].map(meter), h("span.quiet", {}, row.figures.join(" · "))),
  );
}

/**
 * @param {Use} use
 * @param {number} at
 */
function meter({ text, amount, capacity }, at) {
  const share = capacity ? Math.min(1, amount / capacity) : 0;
  return h(
    "span.use",
    { class: capacity !== null && amount > capacity ? "exceeded" : null },
    text,
    at > 0 && capacity !== null && h("span.meter", { style: { "--share": `${100 * share}%` } }),
  );
}

/** @param {Record<string, unknown>} classes */
function classNames(classes) {
  return Object.keys(classes)
    .filter((name) => classes[name])
    .join(" ");
}

/**
 * @param {Spot} spot
 * @param {number} count
 * @param {Marks} marks
 * @param {Record<string, any>} props
 * @param {string} [figure]
 */
function piece(spot, count, { isSelected, isPinned, isStop }, props, figure) {
  const { labels, colour, isFound, required } = shownItems();
  const name = (count > 1 ? `${count} × ` : "") + labels[spot.item];
  const isRequired = required.has(spot.item);
  const title = [name, figure, isRequired && "must go", isPinned && "pinned"]
    .filter(Boolean)
    .join(", ");
  const classes = { selected: isSelected, pinned: isPinned, faded: isFound && !isFound(spot.item) };
  return h(
    "div.piece",
    {
      ...props,
      style: { ...props.style, "--colour": colour(spot.item) },
      class: classNames(classes),
      role: "button",
      title,
      "aria-label": title,
      tabindex: isStop ? 0 : -1,
      draggable: "true",
      onclick: () => show({ selected: spot }),
      onkeydown: (/** @type {KeyboardEvent} */ event) => press(event, spot),
      ondragstart: (/** @type {DragEvent} */ event) => {
        dragged = spot;
        event.dataTransfer?.setData("application/x-item", name);
      },
      ondragend: () => {
        dragged = null;
      },
    },
    h("b", { class: isRequired ? "required" : null }, name),
    figure && h("small", {}, figure),
  );
}

/** @param {Row | null} row */
function dropTarget(row) {
  const mark = (/** @type {any} */ event, /** @type {boolean} */ isOver) => {
    if (!dragged) return;
    event.preventDefault();
    event.currentTarget.toggleAttribute("data-target", isOver);
  };
  return {
    ondragover: (/** @type {DragEvent} */ event) => mark(event, true),
    ondragleave: (/** @type {DragEvent} */ event) => mark(event, false),
    ondrop: (/** @type {DragEvent} */ event) => {
      mark(event, false);
      if (dragged) move(dragged, row);
    },
  };
}

/**
 * @param {KeyboardEvent} event
 * @param {Spot} spot
 */
function press(event, spot) {
  const down = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const across = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
  const element = /** @type {HTMLElement} */ (event.currentTarget);
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  if (down && event.shiftKey) shift(spot, down);
  else if (down || across) {
    const holders = [...document.querySelectorAll(".row:has(.piece), .left:has(.piece)")];
    const own = holders.findIndex((holder) => holder.contains(element));
    const pieces = [...(holders[own + (down ?? 0)]?.querySelectorAll(".piece") ?? [])];
    const next = /** @type {HTMLElement?} */ (
      pieces[across ? pieces.indexOf(element) + across : 0]
    );
    next?.focus();
    next?.click();
  } else if (event.key === "Enter" || event.key === " ")
    show({ selected: spot, focus: ".chosen select" });
  else if (event.key === "Delete" || event.key === "Backspace") move(spot, null, true);
  else if (event.key.toLowerCase() === "p" && spot.place !== null) togglePin(spot.item);
  else return;
  event.preventDefault();
}

/**
 * Move a copy to the bar above or below. Below the last are the items that are left out.
 * @param {Spot} spot
 * @param {number} down
 */
function shift(spot, down) {
  if (state.pending) {
    // A key that is pressed again before the answer has come starts from where the copy then is.
    inTurn(async () => {}).then(() => state.selected && shift(state.selected, down));
    return;
  }
  const rows = opened().view.board?.rows ?? [];
  const row = rowOf(spot);
  const at = (row ? rows.indexOf(row) : rows.length) + down;
  if (at >= 0) move(spot, rows[at] ?? null, true);
}

/** @param {Board} board */
export function leftOut(board) {
  const { isFound } = shownItems();
  const count = board.left.flatMap(({ copies }) => copies).reduce((sum, [, each]) => sum + each, 0);
  const groups = board.left.map(({ reason, copies }) => {
    const found = copies.filter(([item]) => isFound?.(item) ?? true);
    const shown = state.showsAll ? found : found.slice(0, SHOWN_LEFT);
    const selected = state.selected?.place === null ? state.selected.item : null;
    shown.push(...found.slice(shown.length).filter(([item]) => item === selected));
    const chips = shown.map(([item, copies], at) => {
      const marks = {
        isSelected: item === selected,
        isPinned: false,
        isStop: at === 0 || item === selected,
      };
      return piece({ item, place: null }, copies, marks, { key: item });
    });
    const more = found.length - shown.length;
    return h(
      "div.reason",
      {},
      reason && found.length > 0 && h("p.quiet", {}, reason),
      h(
        "div.chips",
        {},
        chips,
        more > 0 && button(`Show ${more} more`, () => show({ showsAll: true })),
      ),
    );
  });
  return h(
    "section.left",
    { "aria-label": "Left out", ...dropTarget(null) },
    h("h3", {}, count ? `Left out: ${counted(count, "item")}` : "Nothing is left out"),
    h(
      "p.quiet",
      {},
      count ? "Choose one to ask why, or drag it onto a bar." : "Drag an item here to take it out.",
    ),
    groups,
  );
}
