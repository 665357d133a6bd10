// The head of a column: its header, and the menus for its role and its unit.

import { write } from "./cells.js";
import { h, menu, valued } from "./dom.js";
import { withOptions } from "./options.js";
import { change, opened, worded } from "./state.js";

const MEASURED_ROWS = 50;

/**
 * @param {Table} table
 * @param {Column} column
 * @param {number} at
 * @param {boolean} isNoted
 */
export function columnHead(table, column, at, isNoted) {
  const { roles, units } = opened().start;
  const title = column.header || `column ${at + 1}`;
  const own = column.uses.length > 0 && !column.role;
  /** @type {[string, string][]} */
  const choices = [
    ...(own ? /** @type {[string, string][]} */ ([["own", column.uses[0]]]) : []),
    ...Object.entries(roles[table.side]),
    ["", table.is_read ? "Not used" : "Not settled"],
  ];
  const rename = (/** @type {string} */ text) => write(table, table.header, at, [[text]]);
  const all = Object.values(units);
  const kin = all.find((names) => names.includes(column.unit ?? "")) ?? [column.unit ?? ""];
  const offered = column.unit ? kin : all.flat();
  return h(
    "th",
    {
      scope: "col",
      class: [isNoted && "noted", !own && !column.role && "unused"].filter(Boolean).join(" "),
    },
    h("input", {
      value: column.header,
      size: 1,
      "aria-label": `Header of ${title}`,
      "data-cell": `${table.header} ${at}`,
      readonly: table.header === 0,
      style: { "min-width": `${widthOf(table, at)}ch` },
      onchange: valued(rename),
    }),
    h(
      "div.menus",
      {},
      menu(
        `Role of ${title}`,
        own ? "own" : column.role,
        choices.map(([role, words]) => [role, worded(words)]),
        (role) => setRole(column, role),
      ),
      column.is_amount &&
        table.header > 0 &&
        menu(
          `Unit of ${title}`,
          column.unit ?? "",
          [
            ["", "no unit"],
            ...offered.map((unit) => /** @type {[string, string]} */ ([unit, unit])),
          ],
          (unit) => rename(unit ? `${column.stem} (${unit})` : column.stem),
          { class: "unit" },
        ),
    ),
    h(
      "div.quiet",
      {},
      [...column.uses.slice(own ? 1 : 0), column.remark].filter(Boolean).join("; "),
    ),
  );
}

/**
 * In characters, as the column's first cells need it.
 * @param {Table} table
 * @param {number} at
 */
function widthOf(table, at) {
  const rows = table.rows.filter(([number]) => number >= table.header).slice(0, MEASURED_ROWS);
  return Math.min(26, Math.max(9, ...rows.map(([, cells]) => cells[at].length + 1)));
}

/**
 * @param {Column} column
 * @param {string} role
 */
function setRole({ handle }, role) {
  return change((job) => {
    const isItsRole = (/** @type {JobOption} */ [name, value]) =>
      name === "column" && value?.slice(value.indexOf("=") + 1) === handle;
    /** @type {JobOption} */
    const added = role ? ["column", `${role}=${handle}`] : ["ignore", handle];
    return {
      options: withOptions(
        job.options,
        [added],
        [["ignore", handle], ...job.options.filter(isItsRole)],
      ),
    };
  });
}
