// Bringing data in: files, pasted cells, empty tables, examples and jobs that were kept.

import { ask } from "./api.js";
import { button, h } from "./dom.js";
import { plan } from "./solving.js";
import { adopt, advance, inTurn, opened, remember, show, state, unstash } from "./state.js";

const ENDINGS = ".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.json,.bpmkp";
const EMPTY_TABLES = {
  items: "Name,Size,Quantity,Value\n",
  knapsacks: "Name,Capacity,Count\n",
};
const NOTHING_OPEN = {
  job: null,
  view: null,
  past: [],
  future: [],
  search: "",
  firstRows: {},
  typing: {},
};

/**
 * @param {File} file
 * @param {boolean} isTyped
 * @returns {Promise<JobFile>}
 */
function encoded(file, isTyped) {
  const limit = opened().start.upload_bytes * (file.name.endsWith(".bpmkp") ? 3 : 1);
  if (file.size > limit) {
    const size = `${limit >> 20} MiB`;
    throw new Error(
      `${file.name} is larger than ${size}. Drop a smaller file, or use the command line.`,
    );
  }
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onerror = () =>
      reject(new Error(`${file.name} cannot be read. Drop a file, not a folder.`));
    reader.onload = () => {
      const data = String(reader.result).split(",")[1] ?? "";
      resolve({ name: file.name, data, is_typed: isTyped });
    };
    reader.readAsDataURL(file);
  });
}

/**
 * Take files into the open job, or into a new one. Without a side, their headers decide.
 * @param {File[]} given
 * @param {Side | null} [side]
 * @param {boolean} [isTyped]
 */
export function bring(given, side = null, isTyped = false) {
  return inTurn(async () => {
    const files = await Promise.all(given.map((file) => encoded(file, isTyped)));
    const { job, is_other: isOther } = await ask("bring", { job: state.job, files, side });
    if (isOther) return begin(job, null);
    await advance(job);
    Object.assign(state, { tab: "data", firstRows: {}, typing: {} });
  });
}

/**
 * @param {string} text
 * @param {Side | null} [side]
 */
export function bringText(text, side = null) {
  if (text.trim()) bring([new File([text], "pasted.tsv")], side, true);
}

/** @param {Side[]} sides */
export async function bringEmpty(...sides) {
  for (const side of sides) await bring([new File([EMPTY_TABLES[side]], "typed.csv")], side, true);
  show({ focus: `#table-${sides[0]} tr.new input` });
}

/**
 * @param {Job} job
 * @param {string | null} key
 */
export async function begin(job, key) {
  await adopt(job, key);
  const tab = job.plan || job.answer ? "plan" : "data";
  Object.assign(state, { ...NOTHING_OPEN, job, view: state.view, tab });
  scrollTo(0, 0);
}

/** @param {string} key */
export async function reopen(key) {
  await begin(await ask("open", { key }), key);
  unstash(key);
}

/** @param {string} name */
export async function tryExample(name) {
  await inTurn(async () => begin(await ask("example", { name }), null));
  if (state.job) await plan();
}

/** Go back to the empty page. The job stays in its list. */
export function leave() {
  return inTurn(async () => {
    await ask("leave");
    Object.assign(state, { ...NOTHING_OPEN, start: await ask("start") });
    remember(null);
  });
}

/**
 * A button that opens the browser's choice of files.
 * @param {string} label
 * @param {Side | null} [side]
 * @param {Record<string, any>} [props]
 */
export function chooser(label, side = null, props = {}) {
  const choose = () => {
    const input = Object.assign(document.createElement("input"), { type: "file", accept: ENDINGS });
    input.multiple = side === null;
    input.onchange = () => input.files?.length && bring([...input.files], side);
    input.click();
  };
  return button(label, choose, props);
}

/**
 * A field that takes the cells that are pasted into it.
 * @param {string} label
 * @param {Side | null} [side]
 */
export function pasteField(label, side = null) {
  return h("textarea.paste", {
    "aria-label": label,
    placeholder: label,
    rows: 2,
    onpaste: (/** @type {ClipboardEvent} */ event) => {
      event.preventDefault();
      bringText(event.clipboardData?.getData("text/plain") ?? "", side);
    },
    onchange: (/** @type {any} */ event) => bringText(event.target.value, side),
  });
}
