// Changing the plan by hand. The server then says what breaks and what it costs.

import { change, opened, state } from "./state.js";

/** @param {(plan: Plan) => Partial<Plan>} changes */
function changePlan(changes) {
  return change(() => {
    const plan = opened().view.board?.plan;
    return plan ? { plan: { ...plan, ...changes(plan) } } : {};
  });
}

/**
 * Move one copy into a knapsack of a row, or out of the plan.
 * @param {Spot} from
 * @param {Row | null} to
 * @param {boolean} [follows] Whether the focus goes along.
 */
export async function move(from, to, follows = false) {
  const others = to?.places.filter((place) => place !== from.place) ?? [];
  if (to ? to.places.length > 0 && others.length === 0 : from.place === null) return;
  await changePlan((plan) => {
    const [knapsacks, types] = [[...plan.knapsacks], [...plan.types]];

    if (from.place !== null) {
      const at = knapsacks[from.place]?.indexOf(from.item) ?? -1;
      if (at < 0) return {};
      knapsacks[from.place] = knapsacks[from.place].filter((_, each) => each !== at);
    } else if (!isLeft(from.item)) return {};
    const place = to ? (others[0] ?? knapsacks.length) : null;
    if (to && place !== null) {
      knapsacks[place] = [...(knapsacks[place] ?? []), from.item];
      types[place] = to.type;
    }
    state.selected = { item: from.item, place };
    if (follows) state.focus = ".piece.selected";

    return { knapsacks, types };
  });
}

/** @param {number} item */
function isLeft(item) {
  return opened().view.board?.left.some(({ copies }) => copies.some(([each]) => each === item));
}

/**
 * @param {number[]} list
 * @param {number[]} members
 */
function toggled(list, members) {
  const rest = list.filter((each) => !members.includes(each));
  return rest.length < list.length ? rest : [...rest, ...members];
}

/** @param {number} item */
export function togglePin(item) {
  return changePlan((plan) => ({ pinned: toggled(plan.pinned, [item]) }));
}

/** @param {Row} row */
export function toggleFrozen(row) {
  return changePlan((plan) => ({ frozen: toggled(plan.frozen, row.places) }));
}

/**
 * The row of the plan that shows a copy, if it is packed.
 * @param {Spot} spot
 */
export function rowOf({ place }) {
  return opened().view.board?.rows.find((row) => place !== null && row.places.includes(place));
}
