// What the reader has to say about the data, with a button for each cure.

import { capital, h } from "./dom.js";
import { choose, sentenceOf } from "./options.js";

const TITLES = { refusal: "To settle", warning: "Please check", remark: "Note" };

/**
 * @param {Note} note
 * @param {import("./dom.js").Child} [more]
 */
export function noteCard(note, more) {
  const advice = note.cures
    .filter((cure) => !cure.added.length)
    .map((cure) => ` ${capital(cure.words)}.`);
  return h(
    "div.note",
    { class: note.kind, role: note.kind === "refusal" ? "alert" : "note" },
    h("p", {}, h("strong", {}, `${TITLES[note.kind]}: `), note.text, advice),
    h("div.actions", {}, note.cures.filter((cure) => cure.added.length).map(cureButton), more),
  );
}

/** @param {Cure} cure */
function cureButton(cure) {
  return h(
    "button.cure",
    { type: "button", onclick: () => choose(cure.added, cure.dropped) },
    h("span.quiet", {}, `${capital(cure.words)}: `),
    cure.added.map(sentenceOf).join("; "),
  );
}
