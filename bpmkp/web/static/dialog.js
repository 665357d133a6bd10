// The one dialog that can lie over the page.

import { button, h } from "./dom.js";
import { show, state } from "./state.js";

/** @param {() => import("./dom.js").Tree} describe */
export function openDialog(describe) {
  show({ dialog: describe });
}

/**
 * @param {string} title
 * @param {import("./dom.js").Children} content
 */
export function dialog(title, ...content) {
  return h(
    "div",
    { key: title },
    h(
      "header",
      {},
      h("h2", { id: "dialog-title" }, title),
      button("×", () => show({ dialog: null }), { class: "plain", "aria-label": "Close" }),
    ),
    state.error && h("p.error", { role: "alert" }, state.error),
    content,
  );
}

/** The element stays on the page, so that the browser gives the focus back when it closes. */
export function dialogFrame() {
  const onclose = (/** @type {any} */ event) =>
    !event.target.open && state.dialog && show({ dialog: null });
  return h("dialog", { "aria-labelledby": "dialog-title", onclose }, state.dialog?.());
}

export function syncDialog() {
  const element = document.querySelector("dialog");
  if (state.dialog && !element?.open) element?.showModal();
  if (!state.dialog && element?.open) element.close();
}
