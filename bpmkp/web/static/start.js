// The empty page.

import { ask } from "./api.js";
import { bringEmpty, chooser, pasteField, reopen, tryExample } from "./bring.js";
import { button, h } from "./dom.js";
import { inTurn, state } from "./state.js";

/** @param {Start} start */
export function startPage(start) {
  return h(
    "main.start",
    {},
    h("h1", {}, "What goes where?"),
    h(
      "p.lead",
      {},
      "Load trucks, cut bars or fill servers, and know that no plan is better. Your data stay on this computer.",
    ),
    h(
      "section.drop",
      { "aria-label": "Your data" },
      h("h2", {}, "Drop a workbook, two tables or a saved job here"),
      h(
        "p.quiet",
        {},
        "One table lists the items. The other lists what they go into, or you type its sizes.",
      ),
      h(
        "div.actions",
        {},
        chooser("Choose files", null, { class: "primary" }),
        button("Type into a table", () => bringEmpty("items")),
      ),
      pasteField("Or paste cells from a spreadsheet here, with their headers"),
    ),
    start.recent.length > 0 &&
      h(
        "section",
        {},
        h("h2", {}, "Go on with a job"),
        h("ul.recent", {}, start.recent.map(keptJob)),
      ),
    h("h2", {}, "Try an example"),
    h(
      "div.examples",
      {},
      start.examples.map(({ name, title, summary }) =>
        h(
          "button.example",
          { type: "button", onclick: () => tryExample(name) },
          h("strong", {}, title),
          h("span", {}, summary),
        ),
      ),
    ),
  );
}

/** @param {Start["recent"][number]} job */
function keptJob({ key, title, time }) {
  const when = new Date(time * 1000).toLocaleString([], {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const remove = async () => {
    await ask("remove", { key });
    state.start = await ask("start");
  };
  return h(
    "li",
    { key },
    button(title, () => inTurn(() => reopen(key)), { class: "link" }),
    h("span.quiet", {}, when),
    button("Delete", () => confirm(`Delete “${title}” for good?`) && inTurn(remove), {
      class: "plain",
      "aria-label": `Delete ${title}`,
    }),
  );
}
