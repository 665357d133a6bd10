// The strip that describes the chosen item, and offers what can be done with it.

import { button, h } from "./dom.js";
import { reveal } from "./grid.js";
import { shownItems } from "./items.js";
import { move, rowOf, togglePin } from "./moves.js";
import { askWhyNot } from "./solving.js";
import { opened, show, state, travel } from "./state.js";

/**
 * @param {Board} board
 * @param {Spot} spot
 */
export function chosenStrip(board, spot) {
  const { view } = opened();
  const { labels, columns, cells } = shownItems();
  const [home, isPinned] = [rowOf(spot), board.plan.pinned.includes(spot.item)];
  const table = view.reading.tables.find((each) => each.side === "items");
  const facts = columns
    .map((column, at) => [column.header, cells[spot.item][at]])
    .filter(([, cell], at) => cell && columns[at].role !== "name");
  /** @type {[string, string][]} */
  const targets = board.rows.map((row, at) => [
    String(at),
    [row.group, row.title, row.uses[0].text].filter(Boolean).join(" · "),
  ]);
  const onsubmit = (/** @type {any} */ event) => {
    event.preventDefault();
    move(spot, board.rows[event.target.elements.target.value] ?? null, true);
    event.target.reset();
  };
  return h(
    "section.chosen",
    { "aria-label": "Chosen item" },
    h(
      "div.about",
      {},
      h(
        "h3",
        {},
        labels[spot.item],
        h("span.quiet", {}, home ? ` in ${home.title}` : " is left out"),
      ),
      h("p.quiet.facts", {}, facts.map(([header, cell]) => `${header}: ${cell}`).join(" · ")),
      view.verdict?.price &&
        h(
          "p",
          { class: board.faults.length ? "fault" : null },
          `${view.verdict.headline}. ${view.verdict.price} `,
          state.past.length > 0 && button("Undo", () => travel("past"), { class: "link" }),
        ),
    ),
    h(
      "div.actions",
      {},
      h(
        "form.actions",
        { onsubmit },
        h(
          "select",
          { name: "target", required: true, "aria-label": "Move to" },
          h("option", { value: "" }, "Move to…"),
          home && h("option", { value: "out" }, "Leave out"),
          targets.map(([value, text]) => h("option", { value }, text)),
        ),
        h("button", { type: "submit" }, "Move"),
      ),
      home
        ? button(isPinned ? "Unpin" : "Pin here", () => togglePin(spot.item), {
            title: "Planning again leaves a pinned item where it is",
          })
        : button("Why is it left out?", () => askWhyNot(spot.item), {
            class: "primary",
          }),
      table &&
        button("Edit its row", () => reveal(table, view.reading.items?.rows[spot.item] ?? null)),
      button("×", () => show({ selected: null }), {
        class: "plain",
        "aria-label": "Close the item",
      }),
    ),
  );
}
