// Taking the plan away: sheets and labels, files, and the command that does the same.

import { address, send } from "./api.js";
import { dialog, openDialog } from "./dialog.js";
import { button, h } from "./dom.js";
import { choose, columnsOf } from "./options.js";
import { inTurn, opened, show, state, worded } from "./state.js";
import { tick } from "./wishes.js";

/** @param {string} kind */
export function download(kind) {
  return inTurn(async () => {
    const response = await send("download", { job: opened().job, kind });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(await response.blob());
    link.download = decodeURIComponent(response.headers.get("X-Name") ?? kind);
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}

export function openDownloads() {
  let isCopied = false;
  const copy = async () => {
    const code = /** @type {Element} */ (document.querySelector("dialog code"));
    getSelection()?.selectAllChildren(code);
    const writing = navigator.clipboard?.writeText(opened().view.command).then(
      () => true,
      () => false,
    );
    isCopied = (await writing) || document.execCommand("copy");
    show();
  };
  openDialog(() => {
    const { view } = opened();
    const disabled = !view.board;
    return dialog(
      "Download",
      h("h3", {}, "The plan"),
      disabled && h("p.quiet", {}, "Make a plan first."),
      h(
        "div.actions",
        {},
        button("Excel workbook", () => download("xlsx"), { disabled, class: "primary" }),
        button("CSV", () => download("csv"), { disabled }),
      ),
      h("h3", {}, "The command that does the same"),
      h(
        "p.quiet",
        {},
        view.needs_files
          ? "It reads files that were made or changed on this page. Download them, and run it in their folder."
          : "Run it in the folder of your files.",
      ),
      h("pre", {}, h("code", {}, view.command)),
      h(
        "div.actions",
        {},
        button("Copy the command", copy),
        button("Download its files", () => download("zip")),
        h("span", { role: "status" }, isCopied && "Copied."),
      ),
    );
  });
}

export function openPrint() {
  let kind = "sheets";
  const choice = (/** @type {string} */ each, /** @type {string} */ label) => {
    const onchange = () => {
      kind = each;
      show();
    };
    return h(
      "label.tick",
      {},
      h("input", { type: "radio", name: "kind", checked: kind === each, onchange }),
      label,
    );
  };
  const print = () => document.querySelector("iframe")?.contentWindow?.print();
  openDialog(() => {
    const { job, view, start } = opened();
    const query = new URLSearchParams({ token: address().get("token") ?? "", key: view.key, kind });
    const switches = start.wishes.filter((wish) => wish.group === "sheets" && wish.value === null);
    return dialog(
      "Print",
      h(
        "div.actions",
        {},
        choice("sheets", "Sheets"),
        choice("labels", "Labels"),
        switches.map((wish) => tick(wish.option, worded(wish.sentence))),
        button("Print", print, { class: "primary last", disabled: state.pending > 0 }),
      ),
      shownColumns(),
      h("iframe", {
        key: `${kind} ${job.options}`,
        title: "What will be printed",
        src: `api/print?${query}`,
      }),
    );
  });
}

function shownColumns() {
  const box = (/** @type {Column} */ { handle, header }) => {
    const checked = opened().job.options.some(
      ([name, value]) => name === "show" && value === handle,
    );
    const onchange = () => (checked ? choose([], [["show", handle]]) : choose([["show", handle]]));
    return h("label.tick", {}, h("input", { type: "checkbox", checked, onchange }), header);
  };
  const isPrinted = (/** @type {Column} */ { role }) =>
    ["name", "weight", "quantity"].includes(role);
  const boxes = columnsOf("items")
    .filter((column) => !isPrinted(column))
    .map(box);
  const props = { role: "group", "aria-label": "Also show" };
  return boxes.length > 0 && h("div.actions", props, h("span.quiet", {}, "Also show"), boxes);
}
