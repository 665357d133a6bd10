"""Small random instances with random wishes, judged by a list of all their plans.

The figures of a plan are worked out here from the definitions in the docs, and share no code with
the solver. Only whether a plan is valid, and its objective, come from `verify`.
"""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import bpmkp

GOALS = ("waste", "scrap", "patterns", "splits", "balance")
OPTIONS = ("trade", "priorities", "previous", "move_cost", "max_moves", "frozen", "pinned")
QUESTIONS = ("why_not", "one_more", "best_effort")
FEATURES = (*GOALS, *OPTIONS, *QUESTIONS)


class NoThree(bpmkp.Pricer):
    def allows(self, knapsack, items):
        return knapsack != 0 or sum(items == 0) + sum(items == 1) < 2


class Mixing(NoThree):
    def penalty(self, knapsack, items):
        return len(set(items.tolist())) - 1 + knapsack % 2


class NotBoth(bpmkp.Conshdlr):
    def cuts(self, taken):
        if taken[0] + taken[1] > 2:
            yield bpmkp.Cut({0: 1, 1: 1}, 2)


def random_keys(rng):
    """The keywords of an instance with at most six copies and three knapsacks."""
    quantities = rng.choice([[1] * 4, [1] * 5, [2, 1, 1], [2, 2, 1], [3, 2], [3, 1, 1], [2, 2, 2]])
    counts = rng.choice([None, None, None, [3], [2, 1], [1, 2]])
    n, m = len(quantities), len(counts) if counts else rng.randint(2, 3)

    def numbers(low, high, size):
        return [rng.randint(low, high) for _ in range(size)]

    def some(values, size):
        return [rng.choice(values) for _ in range(size)]

    keys = {"profits": numbers(0, 4, n), "weights": numbers(1, 6, n), "quantities": quantities}
    keys |= {"capacities": numbers(5, 12, m), "counts": counts}
    extras = {
        "costs": some([0, 1, 1, 2.5], m),
        "required": some([True, False], n),
        "cardinalities": some([1, 2, None], m),
        "profits": [numbers(0, 4, n) for _ in range(m)],
        "weights": rng.choice([[numbers(1, 6, n) for _ in range(m)], some([1.5, 2.25, 4], n)]),
        "resources": {"volume": {"weights": numbers(0, 4, n), "capacities": numbers(3, 8, m)}},
        "spacing": rng.choice([1, 0.5, numbers(0, 1, m)]),
        "allowed": some([None, [0], [m - 1]], n),
        "conflicts": [[rng.randrange(n), rng.randrange(n)]],
        "categories": some(["a", "b", None], n),
        "together": [rng.sample(range(n), rng.randint(1, 2))],
        "min_loads": some([None, 3, 5], m),
        "min_quantities": [rng.choice([None, rng.randint(0, each)]) for each in quantities],
        "classes": {
            "colour": {
                "labels": some(["red", "blue", None], n),
                "limits": some([1, None], m),
                "setup_weights": {"red": rng.randint(0, 2)},
                "setup_costs": {"blue": rng.choice([0, 1, 0.5])},
            }
        },
        "conditions": [
            rng.choice(
                [
                    {"items": [[0, 1], [1, -1]], "min": 0},
                    {"items": [[0, 1], [1, 1]], "min": 1, "max": 2},
                    {"knapsacks": [[kind, 1] for kind in range(m)], "max": 2},
                ]
            )
        ],
    }
    odds = {"costs": 0.5, "required": 0.4}
    return keys | {
        key: value for key, value in extras.items() if rng.random() < odds.get(key, 0.13)
    }


def random_options(rng, keys, feature):
    """Options of `solve` that have this feature, and now and then others."""
    n, kinds = len(keys["quantities"]), slots(keys)
    wanted = {feature, *(each for each in (*GOALS, *OPTIONS, "best_effort") if rng.random() < 0.08)}
    goals = [goal for goal in GOALS if goal in wanted]
    options = {"then": rng.sample(goals, len(goals)), "min_offcut": rng.randint(1, 5)}
    if "trade" in wanted:
        options |= {"trade": rng.choice([0.2, 0.5]), "then": options["then"] or [rng.choice(GOALS)]}
    if "priorities" in wanted:
        options["priorities"] = [rng.choice([1, 2, 3, None]) for _ in range(n)]
    if wanted & set(OPTIONS[2:]) and feature not in QUESTIONS[:2]:
        homes = [(item, rng.randint(0, len(kinds))) for item in copies_of(keys["quantities"])]
        loads = [[item for item, at in homes if at == place] for place in range(len(kinds))]
        options["previous"] = {"knapsacks": loads, "types": kinds}
        choices = {
            "move_cost": rng.choice([1, 2, 0.5]),
            "max_moves": rng.randint(0, 2),
            "frozen": [rng.randrange(len(kinds))],
            "pinned": [rng.randrange(n)],
        }
        options |= {name: value for name, value in choices.items() if name in wanted}
    plugins = [{"pricer": NoThree()}, {"pricer": Mixing()}, {"constraints": [NotBoth()]}]
    options |= rng.choice(plugins) if rng.random() < 0.12 else {}
    return options | {"best_effort": "best_effort" in wanted}


def copies_of(quantities):
    return [item for item, quantity in enumerate(quantities) for _ in range(quantity)]


def slots(keys):
    counts = keys["counts"] or [1] * len(keys["capacities"])
    return copies_of(counts)


def needs_of(keys):
    quantities = keys["quantities"]
    required = keys.get("required") or [False] * len(quantities)
    least = keys.get("min_quantities") or [0] * len(quantities)
    return [
        q if must else low or 0 for q, must, low in zip(quantities, required, least, strict=True)
    ]


class Judge:
    """All plans of an instance, if nothing were required. A plan has a load for each slot."""

    def __init__(self, keys, options, kinds=None):
        self.keys, self.options, self.kinds = keys, options, kinds or slots(keys)
        self.instance = bpmkp.Instance(**keys | {"required": None, "min_quantities": None})
        self.before = options.get("previous", {}).get("knapsacks", [])
        spreads = [
            [it for it in product(range(q + 1), repeat=len(self.kinds)) if sum(it) <= q]
            for q in keys["quantities"]
        ]
        plans = (
            tuple(tuple(copies_of(it)) for it in zip(*each, strict=True))
            for each in product(*spreads)
        )
        self.values = {plan: it for plan in plans if (it := self._value(plan)) is not None}

    def _value(self, plan):
        options, used = self.options, self.used(plan)
        if any(self.weight(*load) > self.keys["capacities"][load[0]] for load in used):
            return None
        if any(list(plan[place]) != self.before[place] for place in options.get("frozen", ())):
            return None
        for item, (old, new) in product(
            options.get("pinned", ()), zip(self.before, plan, strict=False)
        ):
            if new.count(item) < old.count(item):
                return None
        if self.moves(plan) > options.get("max_moves", 99):
            return None
        try:
            value = Fraction(bpmkp.verify(self.instance, plan, self.kinds))
        except bpmkp.InvalidSolution:
            return None
        if pricer := options.get("pricer"):
            loads = [(kind, bpmkp.Instance(items, 0, [0]).profits) for kind, items in used]
            if not all(pricer.allows(*load) for load in loads):
                return None
            value -= sum(pricer.penalty(*load) for load in loads)
        if any(list(each.cuts(self.taken(plan))) for each in options.get("constraints", ())):
            return None
        return value - Fraction(options.get("move_cost", 0)) * self.moves(plan)

    def used(self, plan):
        return [(kind, items) for kind, items in zip(self.kinds, plan, strict=True) if items]

    def taken(self, plan):
        return [sum(load.count(item) for load in plan) for item in range(self.instance.num_items)]

    def lacking(self, plan, needs):
        return sum(max(0, need - has) for need, has in zip(needs, self.taken(plan), strict=True))

    def moves(self, plan):
        pairs = zip(self.before, plan, strict=False)
        return sum((Counter(old) - Counter(new)).total() for old, new in pairs)

    def weight(self, kind, items, field="weights"):
        column = self.keys[field]
        return sum(
            Fraction((column[kind] if isinstance(column[0], list) else column)[it]) for it in items
        )

    def filled(self, kind, items, gaps):
        spacing, colour = self.keys.get("spacing", 0), self.keys.get("classes", {}).get("colour")
        spacing = Fraction(spacing[kind] if isinstance(spacing, list) else spacing)
        labels = {colour["labels"][item] for item in items} if colour else ()
        setups = sum(colour["setup_weights"].get(label, 0) for label in labels)
        return self.weight(kind, items) + spacing * gaps + setups

    def goal(self, name, plan):
        used, capacities = self.used(plan), self.keys["capacities"]
        if name == "waste":
            return sum(capacities[kind] - self.weight(kind, items) for kind, items in used)
        if name == "scrap":
            rests = (max(0, capacities[kind] - self.filled(kind, it, len(it))) for kind, it in used)
            return sum(rest for rest in rests if rest < self.options["min_offcut"])
        if name == "patterns":
            return len(set(used))
        if name == "splits":
            return sum(len(set(items)) for items in plan) - len(set().union(*plan))
        return max((self.filled(k, it, len(it) - 1) / capacities[k] for k, it in used), default=0)

    def rank_profit(self, rank, plan, *, is_packed):
        ranks = self.options["priorities"]
        own = [(kind, [it for it in items if ranks[it] == rank]) for kind, items in self.used(plan)]
        return sum(len(it) if is_packed else self.weight(kind, it, "profits") for kind, it in own)

    def check(self, result):
        """Assert that the result is the best of all plans, and that it says so."""
        needs, options = needs_of(self.keys), self.options
        plans = [plan for plan in self.values if not self.lacking(plan, needs)]
        assert (result.status == "infeasible") == (not plans)
        if not plans:
            self._check_clash(result, needs)
            plans = list(self.values) if options["best_effort"] else []
        if not plans:
            assert result.knapsacks is None
            return
        own = self._plan_of(result)
        assert Fraction(result.objective) == self.values[own]
        assert len(result.missing) == self.lacking(own, needs)
        assert result.missing_proven == bool(result.missing)
        plans = _least(plans, own, lambda plan: self.lacking(plan, needs))
        for rank in sorted(set(options.get("priorities", ())) - {None}):
            plans = _least(
                plans, own, lambda it, r=rank: -self.rank_profit(r, it, is_packed=result.from_pack)
            )
        best = max(self.values[plan] for plan in plans)
        fewest = min(self.moves(plan) for plan in plans if self.values[plan] == best)
        floor = best - Fraction(str(options.get("trade", 0))) * abs(best)
        plans = [it for it in plans if self.values[it] >= floor and self.moves(it) <= fewest]
        assert own in plans and Fraction(result.bound) == best
        assert result.missing or (result.status == "optimal") == (self.values[own] == best)
        if "previous" in options:
            assert (result.moves, result.moves_proven) == (self.moves(own), True)
        self._check_goals(result, own, plans)

    def _check_goals(self, result, own, plans):
        goals = self.options["then"]
        for goal in goals:
            reached = result.goals[goal]
            assert reached["proven"] and reached["value"] == float(self.goal(goal, own))
            if goal != "balance":
                plans = _least(plans, own, lambda plan, name=goal: self.goal(name, plan))
            elif goal == goals[-1] and "trade" not in self.options:
                same = [plan for plan in plans if self.taken(plan) == self.taken(own)]
                _least(same, own, lambda plan: self.goal("balance", plan))
            else:  # what follows may change the items, and keeps only the share
                plans = [it for it in plans if self.goal(goal, it) <= self.goal(goal, own)]

    def _check_clash(self, result, needs):
        def is_feasible(items):
            own = [need * (item in items) for item, need in enumerate(needs)]
            return any(not self.lacking(plan, own) for plan in self.values)

        clash = result.clash
        assert result.clash_proven and clash == sorted(clash) and not is_feasible(clash)
        assert all(is_feasible(set(clash) - {item}) for item in clash) and result.reason

    def _plan_of(self, result):
        """The result's loads by slot. The knapsacks of an earlier plan must have kept theirs."""
        loads = list(zip(result.types, map(tuple, result.knapsacks), strict=True))
        earlier = len(self.before)
        assert result.types[:earlier] == self.kinds[:earlier]
        plan, others = [items for _, items in loads[:earlier]], loads[earlier:]
        for kind in self.kinds[earlier:]:
            load = next((each for each in others if each[0] == kind), None)
            plan.append(() if load is None else others.pop(others.index(load))[1])
        assert not others
        return tuple(plan)


def _least(plans, own, figure):
    least = min(map(figure, plans))
    assert figure(own) == least
    return [plan for plan in plans if figure(plan) == least]


def try_one(seed, feature):
    """Solve the instance of this seed with this feature, and assert that the answer is right."""
    rng = random.Random(f"{seed} {feature}")
    keys = random_keys(rng)
    options, solver = random_options(rng, keys, feature), bpmkp.solve
    instance = bpmkp.Instance(**keys)
    if rng.random() < 0.25:
        least = keys.get("min_quantities") or [None] * instance.num_items
        required = [must or it is None for must, it in zip(instance.required, least, strict=True)]
        keys |= {"profits": [0] * len(least), "required": required}
        keys, solver = {"costs": [1] * instance.num_knapsacks} | keys, bpmkp.pack
    result = solver(instance, **options)
    if feature in QUESTIONS[:2] and result.knapsacks is not None:
        result, keys, kinds = _asked(rng, result, keys, options, feature)
        before = result.question.before
        earlier = {"previous": {"knapsacks": before.knapsacks}}
        Judge(keys, options | earlier, kinds).check(result)
    else:
        Judge(keys, options).check(result)


def _asked(rng, result, keys, options, feature):
    if feature == "why_not":
        item = rng.choice(result.unpacked or [0])
        wanted = sum(load.count(item) for load in result.knapsacks) + 1
        least, quantities = needs_of(keys), list(keys["quantities"])
        least[item], quantities[item] = max(least[item], wanted), max(quantities[item], wanted)
        keys = keys | {"quantities": quantities, "min_quantities": least}
        answer = bpmkp.why_not(result, item, **options)
    else:
        kind, counts = rng.choice(slots(keys)), keys["counts"] or [1] * len(keys["capacities"])
        keys = keys | {"counts": [count + (at == kind) for at, count in enumerate(counts)]}
        answer = bpmkp.one_more(result, kind, **options)
    others = Counter(slots(keys)) - Counter(result.types)
    return answer, keys, [*result.types, *others.elements()]
