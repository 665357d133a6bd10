// Writing into the cells of a table. The server makes the file anew, and reads it again.

import { ask } from "./api.js";
import { change, opened } from "./state.js";

const PASTED_CELL = /(?:"((?:[^"]|"")*)"(?=\t|\n|$)|([^\t\n]*))(\t|\n|$)/y;

/** @param {Table} table */
export function lastRow(table) {
  return table.rows.at(-1)?.[0] ?? 0;
}

/**
 * Several cells spread to the right and downwards. Headers that are pasted along are left out.
 * @param {ClipboardEvent} event
 * @param {Table} table
 * @param {number} number
 * @param {number} column
 */
export function paste(event, table, number, column) {
  const text = (event.clipboardData?.getData("text/plain") ?? "")
    .replace(/\r\n?/g, "\n")
    .replace(/\n+$/, "");
  if (!/[\t\n]/.test(text)) return;
  event.preventDefault();
  /** @type {string[][]} */
  const rows = [[]];
  PASTED_CELL.lastIndex = 0;
  for (
    let match = PASTED_CELL.exec(text);
    match;
    match = match[3] ? PASTED_CELL.exec(text) : null
  ) {
    rows[rows.length - 1].push(match[1]?.replaceAll('""', '"') ?? match[2]);
    if (match[3] === "\n") rows.push([]);
  }
  const isHeader = rows[0].every((cell, at) => cell.trim() === table.columns[column + at]?.header);
  write(table, number, column, rows.slice(isHeader ? 1 : 0));
}

/**
 * Write a block of cells, whose corner is at this row and column.
 * @param {Table} shown
 * @param {number} number
 * @param {number} column
 * @param {string[][]} block
 */
export function write(shown, number, column, block) {
  return change(async (job) => {
    const table = opened().view.reading.tables.find((each) => each.side === shown.side) ?? shown;
    const last = lastRow(table);
    const numbers = [number, ...table.rows.map(([each]) => each).filter((each) => each > number)];
    while (numbers.length < block.length) numbers.push(numbers[numbers.length - 1] + 1);
    /** @type {Edit} */
    const edit = {
      file: table.file,
      sheet: table.sheet,
      cells: block.flatMap((cells, down) =>
        cells.map(
          (text, across) =>
            /** @type {Edit["cells"][0]} */ ([
              numbers[down],
              table.first_column + column + across,
              text,
            ]),
        ),
      ),
    };
    const added = numbers[block.length - 1] - last;
    if (table.is_followed && added > 0) edit.insert = [last + 1, added];
    return ask("edit", { job, edit });
  });
}
