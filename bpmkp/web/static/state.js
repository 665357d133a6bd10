// All that the page shows, and the one way to change the job: in turn, and with a step to undo.

import { address, ask } from "./api.js";

const UNDO_STEPS = 100;

export const state = {
  /** @type {Start | null} */ start: null,
  /** @type {Job | null} */ job: null,
  /** @type {View | null} */ view: null,
  /** @type {"plan" | "data"} */ tab: "data",
  /** @type {Job[]} */ past: [],
  /** @type {Job[]} */ future: [],
  /** @type {Progress | null} */ progress: null,
  /** @type {Spot | null} */ selected: null,
  /** @type {(() => import("./dom.js").Tree) | null} */ dialog: null,
  /** @type {Record<string, number>} The first row that each table shows. */ firstRows: {},
  /** @type {Record<string, [number, number]>} The first and last row that are being added to each. */
  typing: {},
  /** @type {string | null} The selector of what gets the focus after the next drawing. */
  focus: null,
  error: "",
  search: "",
  showsAll: false,
  /** The number of tasks that wait for the server. */
  pending: 0,
  /** The number of failed tasks. After one, fields forget what was typed into them. */
  failures: 0,
};

let draw = () => {};
let queue = Promise.resolve();

/** @param {() => void} action */
export function drawWith(action) {
  draw = action;
}

/** @param {Partial<typeof state>} [changes] */
export function show(changes = {}) {
  Object.assign(state, changes);
  draw();
}

/** The open job, what the server makes of it and what it offers, where all three exist. */
export function opened() {
  return /** @type {{job: Job, view: View, start: Start}} */ (state);
}

/**
 * Run a task after those before it. Its failure becomes the page's message.
 * @param {() => Promise<unknown>} task
 */
export function inTurn(task) {
  state.pending += 1;
  document.body.setAttribute("aria-busy", "true");
  queue = queue.then(async () => {
    try {
      state.error = "";
      await task();
    } catch (error) {
      state.error = error instanceof Error ? error.message : String(error);
      state.failures += 1;
    }
    state.pending -= 1;
    show();
    document.body.setAttribute("aria-busy", String(state.pending > 0));
  });
  return queue;
}

/**
 * Have the server keep this job and describe it, and make it the open one.
 * @param {Job} job
 * @param {string | null} [key]
 */
export async function adopt(job, key = state.view?.key ?? null) {
  const known = state.view?.reading;
  const view = await ask("view", { job, key, known: known?.key ?? null });
  if (view.reading) state.selected = null;
  Object.assign(state, { job, view: { ...view, reading: view.reading ?? known } });
  remember(view.key);
}

/** @param {string | null} key */
export function remember(key) {
  const parts = address();
  if (parts.get("job") === key) return;
  if (key) parts.set("job", key);
  else parts.delete("job");
  history.replaceState(null, "", `#${parts}`);
}

/**
 * As `adopt`, with a step to undo.
 * @param {Job} job
 */
export async function advance(job) {
  const before = state.job;
  await adopt(job);
  if (before) state.past = [...state.past, before].slice(-UNDO_STEPS);
  state.future = [];
}

/** @param {(job: Job) => Partial<Job> | Promise<Partial<Job>>} changes */
export function change(changes) {
  return inTurn(async () => advance({ ...opened().job, ...(await changes(opened().job)) }));
}

/**
 * Undo a step, or redo one.
 * @param {"past" | "future"} direction
 */
export function travel(direction) {
  return inTurn(async () => {
    const other = direction === "past" ? "future" : "past";
    const [before, job] = [opened().job, state[direction].at(-1)];
    if (!job) return;
    await adopt(job);
    state[direction] = state[direction].slice(0, -1);
    state[other] = [...state[other], before];
    Object.assign(state, { selected: null, typing: {} });
  });
}

/** Keep the tab that is shown over a reload, and as many steps to undo as the browser has room for. */
export function stash() {
  for (const steps of [20, 3, 1, 0]) {
    const [past, future] = [state.past, state.future].map((jobs) =>
      steps ? jobs.slice(-steps) : [],
    );
    try {
      const kept = { past, future, tab: state.tab, search: state.search };
      return sessionStorage.setItem("stash", JSON.stringify([state.view?.key, kept]));
    } catch {
      // There is no room for so many.
    }
  }
}

/** @param {string} key */
export function unstash(key) {
  const [owner, kept] = JSON.parse(sessionStorage.getItem("stash") ?? "[]");
  if (owner === key) Object.assign(state, kept);
}

/**
 * A text in which "<one>" and "<many>" become the job's word for what holds the items.
 * @param {string} text
 */
export function worded(text) {
  const one = state.view?.reading.noun ?? "container";
  return text.replaceAll("<one>", one).replaceAll("<many>", state.start?.nouns[one] ?? one);
}
