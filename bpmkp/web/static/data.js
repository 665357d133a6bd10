// The data as they were read: a card for each table, with the notes that belong to it.

import { bringEmpty, chooser, pasteField } from "./bring.js";
import { button, capital, counted, h, memo } from "./dom.js";
import { grid, pager, reveal } from "./grid.js";
import { noteCard } from "./notes.js";
import { optionValue } from "./options.js";
import { change, opened, state, worded } from "./state.js";
import { group, sizesField } from "./wishes.js";

export function dataTab() {
  const { job, view } = opened();
  const { tables, notes, lacks_knapsacks: lacksKnapsacks } = view.reading;
  const hasTable = tables.some((table) => table.side === "knapsacks");
  const swap = () => change(({ items, knapsacks }) => ({ items: knapsacks, knapsacks: items }));
  return h(
    "fieldset.data",
    { disabled: state.progress !== null },
    notes.filter((note) => note.table === null).map((note) => noteCard(note)),
    !tables.some((table) => table.side === "items") &&
      h(
        "section.card",
        { key: "file" },
        heading("Items", job.items?.name ?? "", chooser("Replace", "items")),
      ),
    tables.map((table, at) =>
      memo(table.side, [view.reading, state.firstRows, state.typing, state.failures], () =>
        tableCard(table, at),
      ),
    ),
    !hasTable &&
      (lacksKnapsacks || tables.length > 0 || optionValue("capacities")) &&
      knapsacksCard(),
    h(
      "div.card.reading",
      { key: "reading" },
      group("reading", "How the tables are read", "Read them differently"),
      job.knapsacks && button(worded("Swap the items and the <many>"), swap, { class: "link" }),
    ),
  );
}

/**
 * @param {string} title
 * @param {string} source
 * @param {import("./dom.js").Children} actions
 */
function heading(title, source, ...actions) {
  return h(
    "header",
    {},
    h("h2", {}, title),
    h("span.quiet", {}, source),
    h("div.actions", {}, actions),
  );
}

/**
 * @param {Table} table
 * @param {number} index
 */
function tableCard(table, index) {
  const title = table.side === "items" ? "Items" : capital(worded("<many>"));
  const notes = opened().view.reading.notes.filter((note) => note.table === index);
  const rows = table.rows.filter(([number]) => number > table.header).length;
  const source = [table.name, table.sheet, counted(rows, "row")].filter(Boolean).join(" · ");
  const remove = () => change(() => ({ knapsacks: null }));
  return h(
    "section.card",
    { id: `table-${table.side}`, "aria-label": title },
    heading(
      title,
      source,
      chooser("Replace", table.side),
      table.file === "knapsacks" && button("Remove", remove),
    ),
    notes.map((note) => {
      const row = note.row;
      if (row === null) return noteCard(note);
      return note.kind === "refusal" || rows > 12
        ? noteCard(
            note,
            button(`Go to row ${row}`, () => reveal(table, row, note.column ?? 0)),
          )
        : null;
    }),
    grid(table, notes),
    pager(table),
  );
}

function knapsacksCard() {
  const isGiven = optionValue("capacities") !== undefined;
  return h(
    "section.card.wanted",
    { key: "sizes", class: isGiven ? null : "empty", "aria-label": worded("The <many>") },
    h("h2", {}, isGiven ? capital(worded("<many>")) : "What do the items go into?"),
    sizesField(),
    h("p.quiet", {}, "A table can also give their names, counts, costs and further limits."),
    h(
      "div.actions",
      {},
      chooser("Choose a file", "knapsacks"),
      button("Type into a table", () => bringEmpty("knapsacks")),
    ),
    pasteField("Or paste its cells here, with their headers", "knapsacks"),
  );
}
