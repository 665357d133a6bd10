// A table whose cells can be corrected, a page of rows at a time.

import { lastRow, paste, write } from "./cells.js";
import { columnHead } from "./columns.js";
import { button, h, valued } from "./dom.js";
import { noteCard } from "./notes.js";
import { show, state } from "./state.js";

const PAGE_ROWS = 50;

/**
 * @param {Table} table
 * @param {Note[]} notes
 */
export function grid(table, notes) {
  const rows = shownRows(table);
  const isNoted = (/** @type {number} */ at) =>
    notes.some((note) => note.column === at && note.kind !== "remark");
  return h(
    "div.scroll",
    {},
    h(
      "table.grid",
      { key: state.failures },
      h(
        "thead",
        {},
        h(
          "tr",
          {},
          h("th.number", { scope: "col" }, "Row"),
          table.columns.map((column, at) => columnHead(table, column, at, isNoted(at))),
          h(
            "td.end",
            {},
            table.header > 0 && button("+ Column", () => addColumn(table), { class: "link" }),
          ),
        ),
      ),
      h(
        "tbody",
        {},
        rows.map(([number, cells]) => gridRow(table, number, cells, notes)),
      ),
    ),
  );
}

/**
 * One page of rows, and those that are being added. The last page ends with an empty row.
 * @param {Table} table
 */
function shownRows(table) {
  const [first, body, last] = [firstRow(table), bodyOf(table), lastRow(table)];
  const [from, until] = state.typing[table.side] ?? [Number.POSITIVE_INFINITY, 0];
  const rows = body.filter(
    ([number], at) => at >= first && (at < first + PAGE_ROWS || number >= from),
  );
  if (until || first + PAGE_ROWS >= body.length) {
    for (let number = last + 1; number <= Math.max(last + 1, until); number++)
      rows.push([number, []]);
  }
  return rows;
}

/**
 * A further empty row comes at once, so that no key is lost while the server reads this one.
 * @param {Table} table
 * @param {number} number
 */
function beginRow(table, number) {
  const [from, until] = state.typing[table.side] ?? [number, 0];
  if (until <= number) show({ typing: { ...state.typing, [table.side]: [from, number + 1] } });
}

/** @param {Table} table */
function bodyOf(table) {
  return table.rows.filter(([number]) => number !== table.header);
}

/** @param {Table} table */
function firstRow(table) {
  const last = Math.max(0, bodyOf(table).length - 1);
  return Math.min(state.firstRows[table.side] ?? 0, last - (last % PAGE_ROWS));
}

/** @param {Table} table */
export function pager(table) {
  const [first, count] = [firstRow(table), bodyOf(table).length];
  const turn = (/** @type {string} */ label, /** @type {number} */ to) =>
    button(label, () => show({ firstRows: { ...state.firstRows, [table.side]: to }, typing: {} }), {
      disabled: to < 0 || to >= count || to === first,
    });
  return (
    count > PAGE_ROWS &&
    h(
      "div.actions.pager",
      {},
      turn("First", 0),
      turn("Earlier", first - PAGE_ROWS),
      h("span.quiet", {}, `${first + 1} to ${Math.min(count, first + PAGE_ROWS)} of ${count}`),
      turn("Later", first + PAGE_ROWS),
      turn("Last", count - 1 - ((count - 1) % PAGE_ROWS)),
    )
  );
}

/**
 * Show a cell and give it the focus. Without a row, it is the empty one at the end.
 * @param {Table} table
 * @param {number | null} row
 * @param {number} [column]
 */
export function reveal(table, row, column = 0) {
  const body = bodyOf(table);
  const at = Math.max(
    0,
    row === null ? body.length - 1 : body.findIndex(([number]) => number === row),
  );
  show({
    tab: "data",
    typing: {},
    firstRows: { ...state.firstRows, [table.side]: at - (at % PAGE_ROWS) },
    focus: cellSelector(table, row ?? lastRow(table) + 1, column),
  });
}

/**
 * @param {Table} table
 * @param {number} row
 * @param {number} column
 */
function cellSelector(table, row, column) {
  return `#table-${table.side} [data-cell="${row} ${column}"]`;
}

/** @param {Table} table */
async function addColumn(table) {
  await write(table, table.header, table.columns.length, [["New column"]]);
  show({ focus: cellSelector(table, table.header, table.columns.length) });
}

/**
 * @param {Table} table
 * @param {number} number
 * @param {string[]} cells
 * @param {Note[]} notes
 */
function gridRow(table, number, cells, notes) {
  const own = notes.filter((note) => note.row === number);
  const [isNew, reason] = [cells.length === 0, table.left_out[number]];
  const clear = () => write(table, number, 0, [cells.map(() => "")]);
  const row = h(
    "tr",
    { key: number, class: isNew ? "new" : reason && "left-out" },
    h("th.number", { scope: "row" }, isNew ? "+" : number),
    table.columns.map((column, at) =>
      h(
        "td",
        { class: own.find((note) => note.column === at)?.kind },
        h("input", {
          value: cells[at] ?? "",
          size: 1,
          class: column.is_number ? "amount" : null,
          placeholder: isNew && at === 0 ? "New row" : null,
          "aria-label": `${column.header || `Column ${at + 1}`}, ${isNew ? "new row" : `row ${number}`}`,
          "data-cell": `${number} ${at}`,
          onchange: valued((text) => write(table, number, at, [[text]])),
          oninput: () => isNew && beginRow(table, number),
          onpaste: (/** @type {ClipboardEvent} */ event) => paste(event, table, number, at),
          onkeydown: (/** @type {KeyboardEvent} */ event) => step(event, table, number, at),
        }),
      ),
    ),
    h(
      "td.end",
      {},
      !isNew && button("×", clear, { class: "plain", "aria-label": `Delete row ${number}` }),
      reason && h("span.quiet", {}, `not used: ${reason}`),
    ),
  );
  const colspan = table.columns.length + 2;
  const warnings = own.filter((note) => note.kind !== "refusal");
  return [
    row,
    warnings.map((note, at) =>
      h("tr", { key: `${number} ${at}` }, h("td", { colspan }, noteCard(note))),
    ),
  ];
}

/**
 * Enter and the arrows go up and down a column, as in a spreadsheet.
 * @param {KeyboardEvent} event
 * @param {Table} table
 * @param {number} number
 * @param {number} column
 */
function step(event, table, number, column) {
  const direction = { Enter: 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  const isShown = shownRows(table).find(([each]) => each === number + direction);
  const numbers = [...bodyOf(table).map(([each]) => each), lastRow(table) + 1];
  const next = isShown?.[0] ?? numbers[numbers.indexOf(number) + direction];
  if (isShown)
    show({ focus: cellSelector(table, next, next > lastRow(table) && direction > 0 ? 0 : column) });
  else if (numbers.includes(number) && next !== undefined)
    reveal(table, next > lastRow(table) ? null : next, column);
}
