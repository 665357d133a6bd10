// The side of the page that says what is wanted: the aim, the rules, the goals and the time.

import { dialog, openDialog } from "./dialog.js";
import { button, h, menu, valued } from "./dom.js";
import {
  BLANK,
  choose,
  columnsOf,
  optionOf,
  optionValue,
  sentenceOf,
  setOption,
  wishOf,
} from "./options.js";
import { change, opened, show, state, worded } from "./state.js";

/** @type {[Job["command"], string, string][]} */
const AIMS = [
  ["solve", "Choose the best", "Earn the most with the <many> that there are."],
  ["pack", "Pack everything", "Use the fewest or the cheapest <many>."],
];
const SECONDS = [5, 10, 30, 60, 300, 1800];

export function wishesPanel() {
  const { job, view, start } = opened();
  const nouns = Object.entries(start.nouns);
  return h(
    "aside",
    { "aria-label": "What is wanted" },
    h(
      "fieldset.wishes",
      { disabled: state.progress !== null },
      h("h2", {}, "What is wanted"),
      h("div", { role: "radiogroup", "aria-label": "Aim" }, AIMS.map(aimChoice)),
      job.command === "pack" && tick("unlimited", worded("As many <many> as needed")),
      optionValue("capacities") !== undefined && sizesField(),
      group("rule", "Rules", "Add a rule"),
      group("goal", "Then, if there is a choice", "Add a goal"),
      (job.plan || optionValue("current")) &&
        group("again", "When planning again", "Limit the changes"),
      h("h2", {}, "Settings"),
      h("label.setting", {}, "Search for at most", timeMenu()),
      h(
        "label.setting",
        {},
        "Items go into",
        menu("Items go into", view.reading.noun, nouns, (noun) => change(() => ({ noun }))),
      ),
    ),
  );
}

/** @param {(typeof AIMS)[number]} aim */
function aimChoice([command, title, meaning]) {
  const { job, start } = opened();
  const applies = (/** @type {JobOption} */ [name]) =>
    start.wishes.some((wish) => wish.option === name && wish.commands.includes(command));
  return h(
    "label.aim",
    {},
    h("input", {
      type: "radio",
      name: "aim",
      checked: job.command === command,
      onchange: () => change((now) => ({ command, options: now.options.filter(applies) })),
    }),
    h("span", {}, h("strong", {}, title), h("span.quiet", {}, worded(meaning))),
  );
}

/**
 * @param {string} name
 * @param {string} label
 */
export function tick(name, label) {
  const checked = optionValue(name) !== undefined;
  return h(
    "label.tick",
    {},
    h("input", { type: "checkbox", checked, onchange: () => setOption(name, !checked) }),
    label,
  );
}

export function sizesField() {
  return h(
    "label.field",
    {},
    worded("Sizes of the <many>"),
    h("input", {
      value: optionValue("capacities") ?? "",
      placeholder: "like 6m, 4m or 3x1000, 800",
      onchange: valued((text) => setOption("capacities", text)),
    }),
  );
}

function timeMenu() {
  const now = Number(optionValue("time-limit") ?? opened().start.default_seconds);
  const all = [...new Set([...SECONDS, now])].sort((a, b) => a - b);
  const words = (/** @type {number} */ time) =>
    time < 120 ? `${time} seconds` : `${time / 60} minutes`;
  return menu(
    "Search for at most",
    String(now),
    all.map((time) => [String(time), words(time)]),
    (time) => setOption("time-limit", time),
  );
}

/**
 * The options of one group that the job has, and a button that offers the others.
 * @param {Wish["group"]} name
 * @param {string} title
 * @param {string} offer
 */
export function group(name, title, offer) {
  const { job } = opened();
  const given = job.options.filter((option) => wishOf(option)?.wish.group === name);
  if (!offered(name).length && !given.length) return null;
  return h(
    "section",
    {},
    h("h2", {}, title),
    h(name === "goal" ? "ol.given" : "ul.given", {}, given.map(givenWish)),
    button(`+ ${offer}`, () => openDialog(() => offers(name, offer)), { class: "link" }),
  );
}

/** @param {Wish["group"]} name */
function offered(name) {
  const { job, start } = opened();
  return start.wishes.filter((wish) => wish.group === name && wish.commands.includes(job.command));
}

/** @param {JobOption} option */
function givenWish(option) {
  const { wish, blanks } = /** @type {NonNullable<ReturnType<typeof wishOf>>} */ (wishOf(option));
  const isThis = (/** @type {JobOption} */ each) => each[0] === option[0] && each[1] === option[1];
  const remove = () => choose([], wish.along ? [option, wish.along] : [option]);
  const refill = (/** @type {string} */ name, /** @type {string} */ text) => {
    const filled = optionOf(wish, { ...blanks, [name]: text });
    if (!text.trim()) return remove();
    return change((job) => ({
      options: job.options.map((each) => (isThis(each) ? filled : each)),
    }));
  };
  return h(
    "li",
    {},
    h(
      "span.sentence",
      {},
      wish.group === "reading" ? sentenceOf(option) : sentence(wish, blanks, refill),
    ),
    button("×", remove, {
      class: "plain",
      "aria-label": `Remove: ${sentenceOf(option)}`,
    }),
  );
}

/**
 * A wish's sentence, with a field in each blank.
 * @param {Wish} wish
 * @param {Record<string, string>} blanks
 * @param {(name: string, text: string) => unknown} fill
 */
function sentence(wish, blanks, fill) {
  const examples = wish.example.split("|");
  return worded(wish.sentence)
    .split(BLANK)
    .map((part, at) => {
      if (at % 2 === 0) return part;
      const [value, label] = [blanks[part] ?? "", worded(part.replace("knapsack-", "<one> "))];
      const props = { name: part, required: true, "aria-label": label };
      const choices = choicesFor(part);
      if (!choices) {
        const onchange = valued((text) => fill(part, text));
        return h("input", { ...props, value, placeholder: examples.shift(), size: 6, onchange });
      }
      if (!choices.some(([each]) => each === value)) choices.unshift([value, value || `${label}…`]);
      return menu(label, value, choices, (text) => fill(part, text), props);
    });
}

/**
 * @param {string} blank
 * @returns {[string, string][] | null} Null if any text may fill it.
 */
function choicesFor(blank) {
  const { items, knapsacks } = opened().start.roles;
  if (blank === "role") {
    return Object.entries({ ...items, ...knapsacks }).map(([role, words]) => [role, worded(words)]);
  }
  if (!blank.endsWith("column")) return null;
  const own = blank === "knapsack-column" ? [] : columnsOf("items");
  const others = blank === "column" ? [] : columnsOf("knapsacks");
  return [...own, ...others].map((column) => [column.handle, column.header]);
}

/** @type {Map<Wish, Record<string, string>>} What was put into the blanks of the wishes on offer. */
const drafts = new Map();

/**
 * @param {Wish["group"]} name
 * @param {string} title
 */
function offers(name, title) {
  const common = offered(name).filter((wish) => wish.is_common);
  const others = offered(name).filter((wish) => !wish.is_common);
  if (!common.length || !others.length) return dialog(title, offered(name).map(offer));
  return dialog(
    title,
    common.map(offer),
    h("details", {}, h("summary", {}, `${others.length} more`), others.map(offer)),
  );
}

/** @param {Wish} wish */
function offer(wish) {
  const blanks = drafts.get(wish) ?? {};
  drafts.set(wish, blanks);
  const onsubmit = (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const filled = Object.fromEntries(new FormData(/** @type {HTMLFormElement} */ (event.target)));
    drafts.clear();
    show({ dialog: null });
    const option = optionOf(wish, /** @type {Record<string, string>} */ (filled));
    choose(wish.along ? [option, wish.along] : [option]);
  };
  const label = worded(wish.sentence).replace(BLANK, "…");
  return h(
    "form.offer",
    { onsubmit, "aria-label": label },
    h(
      "span.sentence",
      {},
      sentence(wish, blanks, (name, text) => Object.assign(blanks, { [name]: text })),
    ),
    h("button", { type: "submit" }, "Add"),
  );
}
