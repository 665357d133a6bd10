"""Quick passes that gather a plan's free room, shorten its knapsacks or level its loads."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from bpmkp.common.arrays import Ints
from bpmkp.instance.plan import Plan
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.setting import Draft, Setting
from bpmkp.planning.trades import Cargo, Merit, Urgency, best_trade
from bpmkp.problem.typed import TypedProblem
from bpmkp.search.deadline import Deadline

LEAST_SHARE = 1e-12  # shares are floats here, and a smaller gain may be a loss


def gathered(problem: TypedProblem, plan: Plan, deadline: Deadline) -> Plan:
    """A plan of the same items and no less value, whose roomiest knapsack has no less room.

    Trades among the other loads only prepare the way. They are undone unless that knapsack gains,
    since each makes the list of distinct loads longer.
    """

    def room(kind: Any, weights: Any) -> Any:
        return problem.capacities[kind, 0] - weights

    rooms = room(plan.types, problem.usage(plan)[:, 0])
    roomiest = np.argsort(-rooms, kind="stable")[: min(PARAMETERS.trading_loads, (rooms > 0).sum())]
    market = _Market(problem, plan, roomiest, room, np.maximum)
    best, record = market.state(), (0, float(rooms.max(initial=0)))
    idle = 0
    for _ in market.trades(deadline, farthest_first=False):
        most = max((market.urgency_of(load) for load in market.loads if len(load.items)), default=0)
        if (market.gain, most) > record:
            best, record, idle = market.state(), (market.gain, most), 0
        elif (idle := idle + 1) >= PARAMETERS.preparing_trades:
            break
    return market.plan(best)


def gathered_draft(setting: Setting, draft: Draft, deadline: Deadline) -> Draft:
    """As `gathered`, for a draft."""
    scaling = setting.scaling.cautious() if setting.scaling.rounds_weights else setting.scaling
    deadline.check()
    plan = scaling.from_contents(setting.contents(draft), scaling.typed)
    return setting.draft(scaling.contents(gathered(scaling.typed, plan, deadline)))


def shortened(setting: Setting, draft: Draft, deadline: Deadline) -> Draft:
    """The draft with each load in the shortest knapsack at hand that takes it for no more."""
    instance, kinds = setting.instance, np.array(setting.kinds, dtype=np.int64)
    capacities, costs = instance.capacities[kinds], instance.costs[kinds]
    free, order = np.array(setting.counts, dtype=np.int64), np.argsort(capacities, kind="stable")
    for (row, _), times in draft.items():
        free[row] -= times
    new: Draft = Counter()
    for (row, items), times in sorted(draft.items(), key=lambda each: capacities[each[0][0]]):
        deadline.check()
        weights = instance.weights[..., list(items)].sum(axis=-1) * (1 - LEAST_SHARE)
        fits = capacities >= (weights if np.ndim(weights) == 0 else weights[kinds])
        is_better = fits & (capacities < capacities[row]) & (costs <= costs[row]) & (free > 0)
        for other in order[is_better[order]].tolist() if row not in setting.homes else ():
            worth = setting.worth(other, items) if times else None
            if worth is not None and worth >= (setting.worth(row, items) or 0):
                moved = min(times, int(free[other]))
                new[other, items], times = new[other, items] + moved, times - moved
                free[other], free[row] = free[other] - moved, free[row] + moved
        new[row, items] += times
    return +new


def levelled(problem: TypedProblem, plan: Plan, spacings: list[int], deadline: Deadline) -> Plan:
    """A plan of the same items and no less value, whose loads have more even shares.

    It may use further knapsacks that cost nothing. The `spacings` are in the problem's units,
    one for all types or one for each.
    """

    def share(kind: Any, weights: Any) -> Any:
        spacing = np.take(spacings, kind, mode="wrap")
        capacities = np.maximum(problem.capacities[kind, 0] - spacing, 1)
        return np.maximum(weights - spacing, 0) / capacities

    def evenness(one: Any, other: Any) -> Any:
        return -np.ceil(np.maximum(one, other) / LEAST_SHARE)

    half = PARAMETERS.trading_loads // 2
    order = np.argsort(share(plan.types, problem.usage(plan)[:, 0]), kind="stable")
    market = _Market(problem, plan, np.union1d(order[:half], order[-half:]), share, evenness)
    spare = (problem.counts - plan.used(problem.num_types)) * (problem.costs == 0)
    if problem.rows is not None:
        spare[problem.rows.counted] = 0
    kinds, nothing = np.flatnonzero(spare), np.empty(0, dtype=np.int64)
    for kind in kinds[np.argsort(-problem.capacities[kinds, 0], kind="stable")[:half]].tolist():
        market.add(Cargo(problem, kind, nothing, nothing), int(spare[kind]))
    for _ in market.trades(deadline, farthest_first=True):
        pass
    return market.plan(market.state())


class _Market:
    """The loads of a plan that take part in trades. The others stay as they are."""

    def __init__(
        self, problem: TypedProblem, plan: Plan, trading: Ints, urgency: Urgency, merit: Merit
    ) -> None:
        self._urgency, self._merit = urgency, merit
        self._loads: dict[object, Cargo] = {}
        self._urgencies: dict[Cargo, float] = {}
        self.gain = 0
        """The trades have gained this value, as a plan that is not the best can by emptying a
        knapsack."""
        for load in trading.tolist():
            part = slice(*np.searchsorted(plan.loads, [load, load + 1]))
            cargo = Cargo(problem, int(plan.types[load]), plan.items[part], plan.copies[part])
            if cargo.worth is not None:
                self.add(cargo, int(plan.times[load]))
            else:  # it holds only before the weights are rounded up
                trading = trading[trading != load]
        others = np.setdiff1d(np.arange(len(plan)), trading)
        self._others = plan.select(others, plan.times[others])

    @property
    def loads(self) -> list[Cargo]:
        return [load for load in self._loads.values() if load.times]

    def urgency_of(self, load: Cargo) -> float:
        return self._urgencies[load]

    def add(self, load: Cargo, times: int) -> None:
        load = self._loads.setdefault(load.key, load)
        load.times += times
        self._urgencies[load] = self._urgency(load.type, load.usage[0])

    def state(self) -> list[tuple[Cargo, int]]:
        return [(load, load.times) for load in self.loads]

    def plan(self, state: list[tuple[Cargo, int]]) -> Plan:
        return self._others.beside(
            Plan.of((load.type, load.listed, times) for load, times in state)
        )

    def trades(self, deadline: Deadline, *, farthest_first: bool) -> Iterator[None]:
        """Make one trade after another, and yield after each. Time running out just ends them.

        The most urgent load goes first. If it seeks the least urgent partner, it seeks evenness,
        and then all knapsacks that hold the two loads make the trade.
        """
        fruitless: set[tuple[Cargo, Cargo]] = set()
        pairs, failures = self._pairs(farthest_first), 0
        for _ in range(PARAMETERS.attempts):
            pair = next((each for each in pairs if each not in fruitless), None)
            if pair is None or failures >= PARAMETERS.patience or deadline.has_passed():
                return
            one, other = pair
            if (loads := best_trade(one, other, self._urgency, self._merit)) is None:
                fruitless.add(pair)
                failures += 1
                continue
            most = one.times // 2 if one is other else min(one.times, other.times)
            times = most if farthest_first else 1
            for old, new in zip(pair, loads, strict=True):
                old.times -= times
                self.add(new, times)
                self.gain += ((new.worth or 0) - (old.worth or 0)) * times
            pairs, failures = self._pairs(farthest_first), 0
            yield

    def _pairs(self, farthest_first: bool) -> Iterator[tuple[Cargo, Cargo]]:
        loads = sorted(self.loads, key=self.urgency_of, reverse=True)
        if not farthest_first:
            loads = [load for load in loads if len(load.items)]
        for place, one in enumerate(loads):
            partners = loads[place + (one.times == 1) :]
            for other in reversed(partners) if farthest_first else partners:
                if len(one.items) or len(other.items):
                    yield one, other
