// The frame of the page, its start, and what works anywhere on it: dropping, pasting and undoing.

import { address, ask } from "./api.js";
import { begin, bring, bringText, chooser, leave, reopen } from "./bring.js";
import { dataTab } from "./data.js";
import { dialogFrame, syncDialog } from "./dialog.js";
import { button, h, patch, valued } from "./dom.js";
import { planTab } from "./plan.js";
import { plan, planButtons } from "./solving.js";
import { startPage } from "./start.js";
import { change, drawWith, inTurn, opened, show, stash, state, travel } from "./state.js";
import { download, openDownloads, openPrint } from "./takeaway.js";
import { wishesPanel } from "./wishes.js";

/** @type {import("./dom.js").Tree[]} */
let drawn = [];
let isDrawing = false;

function draw() {
  // Taking a focused field off the page fires its events, whose handlers may ask for a drawing.
  if (isDrawing) return queueMicrotask(draw);
  isDrawing = true;
  const before = drawn;
  const { job, start } = state;
  drawn = h(
    "div",
    {},
    topBar(),
    message(),
    job ? jobPage() : start && startPage(start),
    dialogFrame(),
  ).children;
  patch(/** @type {Element} */ (document.getElementById("page")), before, drawn);
  isDrawing = false;
  syncDialog();
  document.title = job ? `${job.title} · bpmkp` : "bpmkp";
  const target = /** @type {HTMLElement?} */ (state.focus && document.querySelector(state.focus));
  if (target || !state.pending) state.focus = null;
  if (target) target.focus();
  if (target instanceof HTMLInputElement) target.select();
}

function topBar() {
  const { job, view } = state;
  const isBusy = state.progress !== null;
  return h(
    "header.top",
    {},
    h("img", { src: "icon.svg", alt: "", width: 22, height: 22 }),
    job
      ? h(
          "h1",
          {},
          h("input", {
            value: job.title,
            "aria-label": "Name of the job",
            disabled: isBusy,
            onchange: valued((title) => change(() => ({ title: title.trim() || job.title }))),
          }),
        )
      : h("strong", {}, "bpmkp"),
    job &&
      h(
        "fieldset.actions",
        { disabled: isBusy },
        button("Undo", () => travel("past"), { disabled: !state.past.length }),
        button("Redo", () => travel("future"), { disabled: !state.future.length }),
        button("New", leave, { class: "apart" }),
        chooser("Open"),
        button("Save", () => download("job"), { title: "Save the whole job as one file" }),
        button("Print", openPrint, { class: "apart", disabled: !view?.board }),
        button("Download", openDownloads),
      ),
  );
}

function message() {
  const text = (state.dialog ? "" : state.error) || state.view?.unsaved;
  const canClose = state.error && state.start;
  return (
    text &&
    h(
      "div.error.message",
      { role: "alert" },
      h("p", {}, text),
      canClose &&
        button("×", () => show({ error: "" }), {
          class: "plain",
          "aria-label": "Close the message",
        }),
    )
  );
}

function jobPage() {
  const count = opened().view.reading.notes.filter((note) => note.kind !== "remark").length;
  const tab = (
    /** @type {typeof state.tab} */ name,
    /** @type {import("./dom.js").Children} */ ...label
  ) =>
    h(
      "button.tab",
      {
        type: "button",
        "aria-current": state.tab === name && "page",
        onclick: () => show({ tab: name }),
      },
      label,
    );
  return h(
    "div.job",
    { key: "job" },
    h(
      "main",
      {},
      h(
        "nav",
        { "aria-label": "Views" },
        tab("data", "Data", count > 0 && h("span.badge", { title: "Things to check" }, count)),
        tab("plan", "Plan"),
        button("Rules", () => show({ focus: "aside :checked" }), { class: "tab jump" }),
        planButtons(),
      ),
      state.tab === "plan" ? planTab() : dataTab(),
    ),
    wishesPanel(),
  );
}

/** @param {Event} event */
function isInField(event) {
  return (
    event.target instanceof Element &&
    event.target.matches("textarea, input:not([type=radio], [type=checkbox])")
  );
}

addEventListener("keydown", (event) => {
  if (!state.job || state.dialog || state.progress) return;
  const key = event.ctrlKey || event.metaKey ? event.key.toLowerCase() : "";
  if (event.key === "Escape" && state.selected) {
    /** @type {HTMLElement?} */ (document.querySelector(".piece.selected"))?.focus();
    show({ selected: null });
  } else if ((key === "z" || key === "y") && !isInField(event))
    travel(key === "y" || event.shiftKey ? "future" : "past");
  else if (key === "enter") plan();
  else if (key === "p" && state.view?.board) openPrint();
  else if (key === "s") download("job");
  else return;
  event.preventDefault();
});

addEventListener("paste", (event) => {
  if (state.start && !state.job && !isInField(event))
    bringText(event.clipboardData?.getData("text/plain") ?? "");
});

for (const name of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  addEventListener(name, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", name === "dragover");
    if (name === "drop" && state.start) bring([...event.dataTransfer.files]);
  });
}

addEventListener("pagehide", stash);
addEventListener("hashchange", () => location.reload());

drawWith(draw);
inTurn(async () => {
  const start = await ask("start");
  const key = address().get("job");
  state.start = start;
  if (key) await reopen(key);
  else if (start.given) await begin(start.given, null);
});
