// Running a solve, and showing it while it runs.

import { ask, follow } from "./api.js";
import { dialog, openDialog } from "./dialog.js";
import { button, counted, folded, h } from "./dom.js";
import { optionValue } from "./options.js";
import { advance, change, inTurn, opened, show, state } from "./state.js";

/**
 * @param {{afresh?: boolean, why_not?: number}} request
 * @returns {Promise<{job: Job, reply: Reply}>}
 */
async function run(request) {
  const { job, view } = opened();
  show({ tab: "plan", progress: { state: "running", seconds: 0, best: null, bound: null } });
  if (request.why_not === undefined) scrollTo(0, 0);
  try {
    for await (const news of follow("solve", { job, key: view.key, ...request })) {
      if (news.error) throw new Error(news.error);
      if (!news.progress) return news;
      const isStopping = state.progress?.state === "stopping";
      if (isStopping) stop(); // the first request may have come before the search began
      show({ progress: { ...news.progress, ...(isStopping && { state: "stopping" }) } });
    }
    throw new Error("The search ended without an answer. Try again.");
  } finally {
    state.progress = null;
  }
}

/** @param {boolean} [afresh] Whether to forget the plan so far, with what is pinned and frozen. */
export function plan(afresh = false) {
  if (state.progress) return;
  return inTurn(async () => {
    if (!opened().view.reading.items)
      return show({ tab: "data", focus: ".refusal button, .empty input" });
    const { job } = await run({ afresh });
    state.selected = null;
    await advance(job);
  });
}

/** @param {number} item */
export function askWhyNot(item) {
  return inTurn(async () => {
    const { headline, lines, changes, job } = (await run({ why_not: item })).reply;
    const take = () => {
      show({ dialog: null, selected: null });
      change(() => job ?? {});
    };
    openDialog(() =>
      dialog(
        headline,
        lines.map((line) => h("p", {}, line)),
        changes.length > 0 && folded(`All ${counted(changes.length, "change")}`, changes),
        h(
          "div.actions",
          {},
          job && button("Use that plan", take, { class: "primary" }),
          button("Keep my plan", () => show({ dialog: null })),
        ),
      ),
    );
  });
}

function stop() {
  if (state.progress) show({ progress: { ...state.progress, state: "stopping" } });
  ask("stop").catch((error) => show({ error: error.message }));
}

/** The main button, which stays the same element so that it keeps the focus. */
export function planButtons() {
  const { progress } = state;
  const hasPlan = opened().view.board !== null;
  const label = progress
    ? progress.best
      ? "Stop and keep the plan"
      : "Stop"
    : hasPlan
      ? "Plan again"
      : "Make the plan";
  return h(
    "div.actions",
    {},
    hasPlan &&
      !progress &&
      button("Start afresh", () => plan(true), {
        title: "Forget this plan, with what is pinned and frozen",
      }),
    button(label, progress ? stop : () => plan(), {
      class: "primary",
      title: hasPlan && !progress ? "Find the best plan that moves as little as possible" : null,
    }),
  );
}

/** @param {Progress} progress */
export function progressCard(progress) {
  const { job, start } = opened();
  const limit = Number(optionValue("time-limit") ?? start.default_seconds);
  const titles = {
    waiting: "Waiting for another search to end. This one then starts by itself.",
    running: progress.best
      ? "Looking for a better plan. You can stop at any time."
      : "Looking for a plan…",
    stopping: "Stopping…",
  };
  const figure = (/** @type {string} */ label, /** @type {string | null} */ value) =>
    h("div", {}, h("dt", {}, label), h("dd", {}, value ?? "–"));
  return h(
    "section.verdict.searching",
    { key: "progress", "aria-label": "Search" },
    h("h2", { role: "status" }, titles[progress.state]),
    h(
      "dl.figures",
      {},
      figure(job.command === "pack" ? "Least cost so far" : "Best value so far", progress.best),
      figure(
        job.command === "pack" ? "No plan costs less than" : "No plan earns more than",
        progress.bound,
      ),
      figure("Time", `${Math.floor(progress.seconds)} of ${limit} s`),
    ),
    h("progress", { max: limit, value: progress.seconds, "aria-label": "Time used" }),
  );
}
