"""The order in which a solve's wishes are served, and the result that comes of them.

The fewest missing copies come first, then the priorities, the value, the moves and the goals.
"""

import math
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from bpmkp.instance.amounts import Number, plain
from bpmkp.instance.instance import least_copies
from bpmkp.instance.packed import Packed
from bpmkp.methods.request import Request
from bpmkp.planning import criteria
from bpmkp.planning.clash import Clash
from bpmkp.planning.criteria import Criterion, Missing, Rank
from bpmkp.planning.parameters import PARAMETERS
from bpmkp.planning.passes import gathered_draft, shortened
from bpmkp.planning.planner import Planner
from bpmkp.planning.portions import Portions, waste_effort
from bpmkp.planning.setting import Setting
from bpmkp.planning.stage import Stage
from bpmkp.planning.wishes import Wishes
from bpmkp.search.deadline import Stopped
from bpmkp.search.outcome import TOLERANCE, Outcome
from bpmkp.search.result import Progress, Result, Status


def warm_start(outcome: Outcome, request: Request, wishes: Wishes) -> None:
    """Give the search a plan that is near the earlier one, so that it improves on that."""
    planner = Planner(Setting(outcome.scaling, request, wishes), wishes, outcome.search)
    planner.order = [planner.loss, planner.moves]
    planner.offer(planner.setting.earlier_draft())
    weights = {planner.loss: PARAMETERS.warm_weight, planner.moves: 1}
    planner.ask_priced(weights, {}, PARAMETERS.first_effort, start=planner.best, hear=planner.offer)
    if planner.best is not None:
        contents = planner.setting.contents(planner.best)
        outcome.search.offer(outcome.scaling.from_contents(contents, outcome.search.problem))


class Agenda:
    """All that follows the search of the instance itself. It may be stopped at any time."""

    def __init__(self, outcome: Outcome, request: Request, wishes: Wishes) -> None:
        self._outcome, self._request, self._wishes = outcome, request, wishes
        self._first = first = outcome.result(request.method)
        self._portions = Portions(outcome.search.deadline)
        self._scheduler = outcome.search.scheduler
        self._is_infeasible = first.status == Status.INFEASIBLE
        is_open = wishes.shape_the_value or outcome.solution is None
        is_lenient = wishes.best_effort and is_open
        setting = Setting(outcome.scaling, request, wishes, is_lenient=is_lenient)
        self._planner = planner = Planner(setting, wishes, outcome.search)
        self._missing = Missing(setting, least_copies(first.instance))
        self._leading: list[Criterion] = [self._missing] * is_lenient
        if wishes.shape_the_value or is_lenient:
            ranks = (Rank(setting, it, counts_copies=first.from_pack) for it in wishes.ranks)
            self._leading += [*ranks, planner.loss]
        self._goals = {name: self._goal(name) for name in wishes.goals}
        self._stages = [*self._leading, *[planner.moves] * (wishes.earlier is not None)]
        planner.order = list(dict.fromkeys([*self._leading, planner.loss, *self._stages]))
        self._stages += self._goals.values()
        self._bound = math.inf if first.bound is None else first.bound
        self._traded: tuple[Any, bool] | None = None

    def _goal(self, name: str) -> Criterion:
        setting, offcut = self._planner.setting, self._wishes.min_offcut
        if name == "scrap" and offcut is not None:
            return criteria.Scrap(setting, offcut)
        kinds = criteria.Waste, criteria.Patterns, criteria.Splits, criteria.Share
        return next(kind for kind in kinds if kind.name == name)(setting)

    def run(self) -> Result:
        planner, deadline = self._planner, self._planner.deadline
        self._take_over()
        if self._request.progress is not None:
            planner.on_change = deadline.on_tick = self._report
        try:
            for number, aim in enumerate(self._stages):
                if planner.best is not None or (aim in self._leading[:1] and self._may_have_plan()):
                    with self._portions.of(self._share(number)):
                        self._pursue(aim)
            if planner.best is not None:
                with self._portions.of(1, is_extra=True):
                    self._polish()
            fields = self._with_plan() if planner.best is not None else self._without_plan()
            fields |= self._clash() if fields["status"] == Status.INFEASIBLE else {}
        finally:
            deadline.on_tick = None
        deadline.reason = deadline.reason if deadline.reason == "interrupt" else None
        is_final = fields["status"] in (Status.OPTIMAL, Status.INFEASIBLE) or self._leading
        stopped_by = self._portions.reason or (None if is_final else self._first.stopped_by)
        stats = dict(self._outcome.search.stats)
        return replace(
            self._first, **fields, seconds=deadline.elapsed, stopped_by=stopped_by, stats=stats
        )

    def _share(self, number: int) -> float:
        """A stage's share of what is left. After a search for the value, few moves come quickly."""
        weights = [
            PARAMETERS.moves_weight if aim is self._planner.moves and self._leading else 1
            for aim in self._stages[number:]
        ]
        return weights[0] / sum(weights)

    def _may_have_plan(self) -> bool:
        return not self._is_infeasible or self._missing in self._leading

    def _take_over(self) -> None:
        """Start from what the search has found and proven, and from the earlier plan."""
        planner, outcome = self._planner, self._outcome
        if self._wishes.earlier is not None:
            planner.offer(planner.setting.earlier_draft())
        if outcome.solution is not None:
            planner.offer(planner.setting.draft(outcome.scaling.contents(outcome.solution)))
        if self._is_infeasible:
            self._missing.least = 1
        elif self._missing not in self._leading:
            best = outcome.search.bound * outcome.scaling.profit_unit * planner.loss.scale
            planner.loss.least = max(planner.loss.least, -math.floor(best))

    def _pursue(self, aim: Criterion) -> None:
        planner = self._planner
        if aim not in planner.order:
            if self._wishes.trade and self._traded is None:
                self._open_trade()
            planner.order.append(aim)
        self._scheduler.run(aim.name, lambda: Stage(planner, aim).run())

    def _open_trade(self) -> None:
        """From now on the value and the moves need only stay within limits."""
        planner = self._planner
        self._traded = self._value_bound(), self._is_value_proven()
        self._best_loss = loss = planner.figure(planner.loss)
        planner.limits[planner.loss] = loss + self._wishes.trade * abs(loss)
        if planner.moves in planner.order:
            planner.limits[planner.moves] = planner.figure(planner.moves)
        planner.order = [each for each in planner.order if each not in planner.limits]

    def _polish(self) -> None:
        """Win back what was traded for nothing, and tidy the plan of `pack` where that is free."""
        planner, setting = self._planner, self._planner.setting
        if self._traded is not None:
            planner.order.append(planner.loss)
            planner.bounds.pop(planner.loss, None)
            Stage(planner, planner.loss).run(PARAMETERS.regaining_effort)
        if not isinstance(self._first.instance, Packed) or "balance" in self._goals:
            return
        waste = self._goals.get("waste") or criteria.Waste(setting)
        planner.order += [waste] * (waste not in planner.order)
        planner.offer(shortened(setting, planner.best or Counter(), planner.deadline))
        if not self._goals and (effort := waste_effort(self._outcome)):
            with suppress(Stopped):
                self._scheduler.run("waste", lambda: Stage(planner, waste).ask_once(effort))
        if self._wishes.earlier is None:
            gathered = gathered_draft(setting, planner.best or Counter(), planner.deadline)
            planner.offer(gathered, if_equal=True)
            planner.offer(shortened(setting, planner.best or Counter(), planner.deadline))

    def _objective(self) -> Fraction:
        return -Fraction(self._planner.figure(self._planner.loss)) / self._planner.loss.scale

    def _value_bound(self) -> Number:
        planner = self._planner
        if self._traded is not None:
            return self._traded[0]
        bound = planner.bound(planner.loss)
        if not self._leading or not math.isfinite(bound):
            return self._bound
        if planner.best is not None:
            bound = min(bound, planner.figure(planner.loss))
        return plain(-Fraction(bound) / planner.loss.scale)

    def _is_value_proven(self) -> bool:
        planner, loss = self._planner, self._planner.loss
        if self._traded is not None:
            return self._traded[1] and planner.figure(loss) <= self._best_loss
        if not self._leading and self._first.status == Status.OPTIMAL:
            return True
        hidden = planner.figure(loss) - planner.bound(loss)
        may_hide = TOLERANCE * abs(planner.figure(loss)) * self._outcome.scaling.rounds_profits
        return hidden <= may_hide and all(map(planner.is_proven, self._leading[:-1]))

    def _report(self) -> None:
        search = self._outcome.search
        objective = None if self._planner.best is None else plain(self._objective())
        bound, source = self._value_bound(), search.scheduler.source
        state = Progress(search.deadline.elapsed, objective, bound, search.stats["nodes"], source)
        if self._request.progress is not None and math.isfinite(bound):
            self._request.progress(state)

    def _without_plan(self) -> dict[str, Any]:
        refuted = any(map(self._planner.is_proven, self._leading[:1]))
        is_infeasible = self._is_infeasible or refuted
        return {
            "status": Status.INFEASIBLE if is_infeasible else Status.UNKNOWN,
            "bound": None if is_infeasible else self._value_bound(),
            **dict.fromkeys(("objective", "knapsacks", "types")),
            "_earlier": self._wishes.earlier,
            "_is_bound_to_earlier": is_infeasible and self._restricts(),
        }

    def _restricts(self) -> bool:
        """Whether the earlier plan has a say in what is feasible."""
        return bool(self._planner.limits or self._wishes.frozen or self._planner.setting.held)

    def _with_plan(self) -> dict[str, Any]:
        planner, wishes = self._planner, self._wishes
        assert planner.best is not None
        knapsacks, types = planner.setting.listing(planner.best)
        lacking = self._missing.by_item(planner.best)
        status = Status.OPTIMAL if self._is_value_proven() else Status.FEASIBLE
        fields: dict[str, Any] = {"knapsacks": knapsacks, "types": types, "status": status}
        fields |= {"objective": plain(self._objective()), "bound": self._value_bound()}
        fields["_is_traded"] = (
            self._traded is not None and planner.figure(planner.loss) > self._best_loss
        )
        if lacking.any():
            fields["missing"] = np.repeat(np.arange(len(lacking)), lacking).tolist()
            fields["missing_proven"] = planner.is_proven(self._missing)
            is_proof = planner.bound(self._missing) > 0
            fields["status"] = Status.INFEASIBLE if is_proof else Status.UNKNOWN
            fields["_is_bound_to_earlier"] = self._restricts()
        if wishes.earlier is not None:
            moves = int(planner.figure(planner.moves))
            fields |= {"moves": moves, "moves_proven": planner.is_proven(planner.moves)}
            fields["_earlier"] = wishes.earlier
            fields["_move_costs"] = Fraction(moves * planner.loss.move_cost, planner.loss.scale)
        fields["goals"] = {
            name: {
                "value": plain(Fraction(planner.figure(goal)) / goal.scale),
                "proven": planner.is_proven(goal),
            }
            for name, goal in self._goals.items()
        }
        if share := fields["goals"].get("balance"):
            fields |= {"share": float(share["value"]), "share_proven": share["proven"]}
        return fields

    def _clash(self) -> dict[str, Any]:
        planner = self._planner
        planner.limits = (
            {planner.moves: self._wishes.max_moves or 0} if self._limits_moves() else {}
        )
        clash = Clash(planner, self._missing.needs)
        if "clash" not in self._scheduler.disabled:
            with self._portions.of(PARAMETERS.clash_share, PARAMETERS.clash_effort, is_extra=True):
                self._scheduler.run("clash", clash.run)
        return {"clash": sorted(clash.items), "clash_proven": clash.is_proven}

    def _limits_moves(self) -> bool:
        most = self._wishes.max_moves
        return most is not None and most < self._planner.moves.copies
