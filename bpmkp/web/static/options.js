// The job's options, which are those of the command line, and the sentences that stand for them.

import { change, opened, worded } from "./state.js";

export const BLANK = /\{([\w-]+)\}/g;

/**
 * @param {string} name
 * @returns {string | null | undefined} Null for a switch that is on, and undefined if it is absent.
 */
export function optionValue(name) {
  return opened().job.options.find(([each]) => each === name)?.[1];
}

/**
 * What an option is about. A later one about the same takes its place.
 * @param {JobOption} option
 */
function subject([name, value]) {
  if (name === "column" || name === "resource") return `${name} ${value?.split("=")[0]}`;
  const isRepeated = opened().start.wishes.some((wish) => wish.option === name && wish.is_repeated);
  return isRepeated ? `${name} ${value}` : name;
}

/**
 * @param {JobOption[]} options
 * @param {JobOption[]} added
 * @param {JobOption[]} dropped
 */
export function withOptions(options, added, dropped) {
  const gone = new Set([...added, ...dropped].map(subject));
  return [...options.filter((option) => !gone.has(subject(option))), ...added];
}

/**
 * @param {JobOption[]} added
 * @param {JobOption[]} [dropped]
 */
export function choose(added, dropped = []) {
  return change((job) => ({
    options: withOptions(job.options, [...keptName(added), ...added], dropped),
  }));
}

/**
 * The reader gives the column of a rule no other role unless it is told to, and names must stay.
 * @param {JobOption[]} added
 * @returns {JobOption[]}
 */
function keptName(added) {
  const handle = columnsOf("items").find((column) => column.role === "name")?.handle;
  const rules = added.map(wishOf).filter((found) => found?.wish.group === "rule");
  return handle && rules.some((found) => found?.blanks.column === handle)
    ? [["column", `name=${handle}`]]
    : [];
}

/**
 * Set an option that is given once, or drop it if the value is empty or false.
 * @param {string} name
 * @param {string | boolean} value
 */
export function setOption(name, value) {
  const text = typeof value === "string" ? value.trim() : null;
  const added = /** @type {JobOption[]} */ (value && text !== "" ? [[name, text]] : []);
  return change((job) => ({
    options: [...job.options.filter(([each]) => each !== name), ...added],
  }));
}

/**
 * The wish that an option stands for, and what fills its blanks.
 * @param {JobOption} option
 * @returns {{wish: Wish, blanks: Record<string, string>} | undefined}
 */
export function wishOf([name, value]) {
  for (const wish of opened().start.wishes.filter((each) => each.option === name)) {
    const template = wish.value ?? "";
    const match = new RegExp(`^${template.replace(BLANK, "(.*?)")}$`, "s").exec(value ?? "");
    const names = [...template.matchAll(BLANK)].map((each) => each[1]);
    if (match)
      return { wish, blanks: Object.fromEntries(names.map((key, at) => [key, match[at + 1]])) };
  }
}

/**
 * @param {Wish} wish
 * @param {Record<string, string>} blanks
 * @returns {JobOption}
 */
export function optionOf(wish, blanks) {
  return [wish.option, wish.value?.replace(BLANK, (_, name) => blanks[name].trim()) ?? null];
}

/**
 * An option in a planner's words.
 * @param {JobOption} option
 */
export function sentenceOf(option) {
  const found = wishOf(option);
  if (!found) return option.join(" ");
  const { items, knapsacks } = opened().start.roles;
  const filled = (/** @type {string} */ name) => {
    const text = found.blanks[name];
    if (name === "role") return worded({ ...items, ...knapsacks }[text] ?? text).toLowerCase();
    return name.endsWith("column") ? `“${text}”` : text;
  };
  return worded(found.wish.sentence).replace(BLANK, (_, name) => filled(name));
}

/**
 * The columns of a table that an option can name.
 * @param {Side} side
 */
export function columnsOf(side) {
  const table = opened().view.reading.tables.find((each) => each.side === side);
  return table?.columns.filter((column) => column.header) ?? [];
}
