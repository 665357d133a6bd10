"""The checker of certificates. It computes in integers, and imports nothing of the solver.

A certificate claims that no plan is worth more than its `bound`. Its tree divides the plans. A
split names a count, and has below it first the plans in which that is at most k, and then those in
which it is at least k + 1. A leaf has prices, from which `Leaf.ceiling` bounds all of its plans.
The prices may be any at all: bad ones give a bound that is too weak, and never a false one.
"""

import json
import math
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

FORMAT_VERSION = 1
COVERED = (
    *("profits", "weights", "quantities", "required", "item_names", "spacing"),
    *("capacities", "costs", "cardinalities", "counts", "knapsack_names"),
)
MOST_BYTES = 2**24
MOST_DEPTH = 1000
MOST_STATES = 2**22  # of one knapsack problem at a time
MOST_STEPS = 2 * 10**10  # of a whole check; a step is one cell of a table, or about a nanosecond
SLOW_STEP = 100  # steps for anything that is done one by one, or by sorting
CALL_STEPS = 3000  # for a call of numpy

Good = tuple[int, int, int]
"""A good of a knapsack problem has a worth, a weight and its copies."""


class InvalidProof(ValueError):
    """A certificate does not prove its claim for an instance. The message says why."""


class TooLarge(InvalidProof):
    """Checking would take too much time or memory."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise InvalidProof(complaint)


class Problem:
    """An instance in whole numbers. Profits and costs are in `unit`s, and so is any plan's value.

    It is made from the keys of an instance, each as a list of exact numbers. A limit may be None.
    Only a profit may be negative.
    """

    def __init__(self, keys: Mapping[str, Any]) -> None:
        given = {name: value for name, value in keys.items() if value is not None}
        others = [name for name in given if name not in COVERED]
        require(not others, f"certificates do not cover {', '.join(others)}")
        for name in ("profits", "weights"):
            is_matrix = any(isinstance(entry, list) for entry in given[name])
            require(not is_matrix, f"certificates do not cover a matrix of {name}")
        spacing = given.get("spacing", 0)
        require(isinstance(spacing, Number), "certificates do not cover a spacing per knapsack")
        n, m = len(given["weights"]), len(given["capacities"])
        self.unit, values = _in_units([*given["profits"], *given.get("costs", [0] * m)])
        self.profits, self.costs = values[:n], values[n:]
        # k items have k − 1 gaps, so the spacing joins each weight and each capacity.
        _, (gap, *sizes) = _in_units([spacing, *given["weights"], *given["capacities"]])
        self.weights = [weight + gap for weight in sizes[:n]]
        self.capacities = [capacity + gap for capacity in sizes[n:]]
        self.most: list[int] = given.get("quantities", [1] * n)
        self.least = [q * r for q, r in zip(self.most, given.get("required", [0] * n), strict=True)]
        # No plan has more copies than there are, or uses more knapsacks than that.
        self.copies = sum(self.most)
        self.counts = self._limits(given.get("counts", [1] * m))
        self.cardinalities = self._limits(given.get("cardinalities", [None] * m))

    def _limits(self, limits: list[int | None]) -> list[int]:
        return [self.copies if limit is None else min(limit, self.copies) for limit in limits]

    def value(self, knapsacks: Any, types: Any) -> Fraction:
        """The value of a plan, which must keep every rule."""
        _integers(types, "types", below=len(self.counts))
        require(type(knapsacks) is list, "knapsacks must be a list")
        require(len(knapsacks) == len(types), "knapsacks and types must be equally long")
        packed, used = Counter[int](), Counter[int]()
        for place, (load, i) in enumerate(zip(knapsacks, types, strict=True)):
            packed.update(_integers(load, f"knapsack {place}", below=len(self.most)))
            used[i] += bool(load)
            weight = sum(self.weights[j] for j in load)
            require(weight <= self.capacities[i], f"the plan's knapsack {place} is too heavy")
            require(len(load) <= self.cardinalities[i], f"the plan's knapsack {place} is too full")
            require(used[i] <= self.counts[i], f"the plan uses too many knapsacks of type {i}")
        for j, (least, most) in enumerate(zip(self.least, self.most, strict=True)):
            require(least <= packed[j] <= most, f"the plan packs item {j} {packed[j]} times")
        profit = sum(self.profits[j] * copies for j, copies in packed.items())
        return self.unit * (profit - sum(self.costs[i] * count for i, count in used.items()))


def _in_units(numbers: list[Any]) -> tuple[Fraction, list[int]]:
    """The greatest common divisor of these numbers, and each as a multiple of it."""
    ratios = [number.as_integer_ratio() for number in numbers]
    denominator = math.lcm(*{below for _, below in ratios})
    whole = [above * (denominator // below) for above, below in ratios]
    divisor = math.gcd(*whole) or 1
    return Fraction(divisor, denominator), [each // divisor for each in whole]


class Decision(NamedTuple):
    """One side of a split: sign · count ≤ limit.

    The count is that of the copies of `items` in the knapsacks of `types`. Without items, it is
    that of those knapsacks which hold something. Without types, it is over all knapsacks.
    """

    items: list[int] | None
    types: list[int] | None
    sign: int
    limit: int


class Budget:
    """The steps that a check may still take. `tick` is told of them, and may raise to stop it."""

    def __init__(self, tick: Callable[[int], None] = lambda steps: None) -> None:
        self.left, self.tick = MOST_STEPS, tick

    def spend(self, steps: int) -> None:
        self.left -= steps
        if self.left < 0:
            raise TooLarge(f"the proof takes more than {MOST_STEPS:,} steps to check")
        self.tick(steps)


class Leaf(NamedTuple):
    """The decisions on the way to a leaf, and its prices, which are in 1 / `scale` of a unit."""

    path: tuple[Decision, ...]
    scale: int
    split_prices: list[int]
    weight_price: int
    item_prices: list[int] | None
    pooled: bool

    def ceiling(self, problem: Problem, budget: Budget) -> int:
        """A number that scale · value does not exceed, for any plan that keeps the decisions.

        To scale · value, add three terms that are never negative:

            split price · (limit − sign · count)              for each decision,
            weight price · (capacity − weight of the load)    for each knapsack in use,
            item price · (copies in the loads − copies packed)  for each item, which is 0.

        The sum falls into a constant, a gain for each copy that is packed, and a gain for each
        knapsack in use with the worth of its load. Each part is then maximised by itself.
        """
        n, m, rate = len(problem.most), len(problem.counts), self.weight_price
        budget.spend(SLOW_STEP * (n + m) * 10)
        prices = self.item_prices or [0] * n
        item_gains = [
            self.scale * profit - price - rate * weight
            for profit, price, weight in zip(problem.profits, prices, problem.weights, strict=True)
        ]
        type_gains = [
            rate * capacity - self.scale * cost
            for capacity, cost in zip(problem.capacities, problem.costs, strict=True)
        ]
        total, charged = 0, list[list[int]]([] for _ in range(m))
        for place, (items, types, sign, limit) in enumerate(self.path):
            price = self.split_prices[place]
            budget.spend(SLOW_STEP * (1 + len(items or ()) + len(types or ())))
            total += price * limit
            if items is None:
                for i in range(m) if types is None else types:
                    type_gains[i] -= sign * price
            elif types is None:
                for j in items:
                    item_gains[j] -= sign * price
            elif price:
                for i in types:
                    charged[i].append(place)
        alike = defaultdict(list)  # types that can share one knapsack problem
        for i in range(m):
            alike[problem.cardinalities[i], *charged[i]].append(i)
        for (cardinality, *places), types in alike.items():
            worths = list(prices)
            for place in places:
                budget.spend(SLOW_STEP * n)
                for j in self.path[place].items or ():
                    worths[j] -= self.path[place].sign * self.split_prices[place]
            goods = list(zip(worths, problem.weights, problem.most, strict=True))
            rooms = [problem.capacities[i] for i in types]
            for i, best in zip(types, best_loads(goods, rooms, cardinality, budget), strict=True):
                type_gains[i] += best
        return total + _best_choice(problem, item_gains, type_gains, self.pooled, budget)


def _best_choice(
    problem: Problem, item_gains: list[int], type_gains: list[int], pooled: bool, budget: Budget
) -> int:
    """The most that copies and knapsacks gain. If `pooled`, the copies fit these knapsacks as one.

    Start from the required copies and all knapsacks. Then to pack a further copy and to leave a
    knapsack unused are alike: each has a worth, and takes room.
    """
    total = _dot(item_gains, problem.least) + _dot(type_gains, problem.counts)
    room = _dot(problem.capacities, problem.counts) - _dot(problem.weights, problem.least)
    spare = [most - least for most, least in zip(problem.most, problem.least, strict=True)]
    worths = item_gains + [-gain for gain in type_gains]
    choices = zip(worths, problem.weights + problem.capacities, spare + problem.counts, strict=True)
    goods = [(worth, weight, copies) for worth, weight, copies in choices if worth > 0]
    if pooled:
        return total + best_pooled(goods, max(0, room), budget)
    return total + sum(worth * copies for worth, _, copies in goods)


def _dot(first: list[int], second: list[int]) -> int:
    return sum(a * b for a, b in zip(first, second, strict=True))


def best_pooled(goods: list[Good], room: int, budget: Budget) -> int:
    """The greatest worth of copies that fit into one room. Each of the goods is worth above 0.

    At a price a / b for room, a copy gains b · worth − a · weight. Then b times a choice's worth
    is at most a · room plus its gains. A best choice is no worse than the greedy one, so only a few
    of its copies can go against the sign of their gain.
    """
    a, b, greedy, left = 0, 1, 0, room
    for worth, weight, copies in sorted(goods, key=lambda g: -(g[0] << 64) // (g[1] or 1)):
        taken = min(copies, left // weight) if weight else copies
        greedy, left = greedy + taken * worth, left - taken * weight
        if taken < copies and a == 0:
            a, b = worth, weight
    gains = [b * worth - a * weight for worth, weight, _ in goods]
    gap = a * room + _dot([max(0, gain) for gain in gains], [g[2] for g in goods]) - b * greedy
    total, doubtful = 0, []
    for (worth, weight, copies), gain in zip(goods, gains, strict=True):
        against = min(copies, gap // abs(gain)) if gain else copies
        sure = copies - against if gain > 0 else 0
        total, room = total + sure * worth, room - sure * weight
        doubtful.append((worth, weight, against))
    return total + best_loads(doubtful, [room], sum(g[2] for g in doubtful), budget)[0]


def best_loads(goods: list[Good], rooms: list[int], cardinality: int, budget: Budget) -> list[int]:
    """For each room, the greatest worth of at most `cardinality` copies that fit into it.

    This is dynamic programming, with a layer for each number of copies if the cardinality can bind.
    """
    budget.spend(SLOW_STEP * len(goods))
    room, bundles = max(rooms), []
    for worth, weight, copies in goods:
        left, size = min(copies, cardinality, room // weight if weight else copies), 1
        while worth > 0 and left > 0:  # any number of copies is a sum of 1, 2, 4, ... and a rest
            size = min(size, left)
            bundles.append((size * worth, size * weight, size))
            left, size = left - size, 2 * size
    if cardinality >= sum(size for _, _, size in bundles):
        cardinality, bundles = 0, [(worth, weight, 0) for worth, weight, _ in bundles]
    # No sum below exceeds this one. If that might overflow, numpy uses Python's own integers.
    is_short = 2 * room + sum(worth for worth, _, _ in bundles) < 2**62
    dtype, pace = (np.int64, 1) if is_short else (object, SLOW_STEP)
    _check_states(SLOW_STEP * cardinality)
    if (cardinality + 1) * (room + 1) * pace <= min(MOST_STATES, 2 ** len(bundles)):
        table = np.zeros((cardinality + 1, room + 1), dtype)  # by most copies and most weight
        for worth, weight, size in bundles:
            budget.spend(CALL_STEPS + pace * table.size)
            before = table[: cardinality + 1 - size, : room + 1 - weight]
            np.maximum(table[size:, weight:], before + worth, out=table[size:, weight:])
        return table[cardinality, rooms].tolist()
    # Otherwise each layer lists the weights and worths of the loads that no lighter one matches.
    layers = [(np.zeros(1, dtype), np.zeros(1, dtype))] * (cardinality + 1)
    for worth, weight, size in bundles:
        for k in range(cardinality, size - 1, -1):
            weights = np.concatenate([layers[k][0], layers[k - size][0] + weight])
            worths = np.concatenate([layers[k][1], layers[k - size][1] + worth])
            budget.spend(10 * CALL_STEPS + 20 * pace * len(weights))
            order = np.argsort(weights, kind="stable")[: np.count_nonzero(weights <= room)]
            weights, worths = weights[order], worths[order]
            is_better = np.append(True, worths[1:] > np.maximum.accumulate(worths)[:-1])
            layers[k] = weights[is_better], worths[is_better]
            _check_states((cardinality + 1) * len(layers[k][0]))
    weights, worths = layers[cardinality]
    return worths[np.searchsorted(weights, np.array(rooms, dtype), side="right") - 1].tolist()


def _check_states(states: int) -> None:
    if states > MOST_STATES:
        raise TooLarge(f"a knapsack problem in the proof has more than {MOST_STATES:,} states")


def leaves(problem: Problem, tree: Any) -> Iterator[Leaf]:
    """The leaves of a tree, which lists each split, then its lower side, and then its upper."""
    require(type(tree) is list, "the tree must be a list")
    waiting: list[tuple[Decision, ...]] = [()]
    for number, node in enumerate(tree):
        try:
            require(waiting, "it comes after the tree's end")
            require(type(node) is dict, "it must be an object")
            path = waiting.pop()
            if "at_most" in node:
                require(len(path) < MOST_DEPTH, f"it lies below {MOST_DEPTH} splits")
                lower, upper = _sides(problem, node)
                waiting += [(*path, upper), (*path, lower)]
            else:
                yield _leaf(problem, node, path)
        except InvalidProof as error:
            raise InvalidProof(f"node {number} of the tree: {error}") from None
    require(not waiting, "the tree ends before it covers all plans")


def _sides(problem: Problem, node: dict[str, Any]) -> tuple[Decision, Decision]:
    require(node.keys() <= {"items", "types", "at_most"}, "it has a key that no split has")
    items, types, limit = node.get("items"), node.get("types"), node["at_most"]
    _integers([limit], "at_most")
    for name, size in (("items", len(problem.most)), ("types", len(problem.counts))):
        if node.get(name) is not None:
            _integers(node[name], name, below=size)
            require(len(set(node[name])) == len(node[name]), f"{name} lists a number twice")
    return Decision(items, types, 1, limit), Decision(items, types, -1, -limit - 1)


def _leaf(problem: Problem, node: dict[str, Any], path: tuple[Decision, ...]) -> Leaf:
    require(node.keys() <= set(Leaf._fields[1:]), "it has a key that no leaf has")
    scale, rate = _integers([node.get("scale"), node.get("weight_price", 0)], "scale and price")
    splits = _integers(node.get("split_prices", []), "split_prices")
    require(len(splits) == len(path), "split_prices must have a price for each split above")
    items = node.get("item_prices")
    if items is not None:
        is_complete = len(_integers(items, "item_prices")) == len(problem.most)
        require(is_complete, f"it has {len(items)} item prices for {len(problem.most)} items")
    require(type(node.get("pooled", False)) is bool, "pooled must be true or false")
    return Leaf(path, scale, splits, rate, items, node.get("pooled", False))


def _integers(values: Any, what: str, below: int = 10**40) -> list[int]:
    is_valid = type(values) is list and all(type(v) is int and 0 <= v < below for v in values)
    require(is_valid, f"{what} must be whole numbers from 0, and below {below:.15g}")
    return values


@dataclass(frozen=True)
class Proven:
    """What a certificate proves. Its plan is optimal if `value` equals `bound`."""

    bound: Fraction | None
    """No plan is worth more. None says that there is no plan at all."""
    value: Fraction | None
    """The certificate's plan keeps every rule and is worth this much, if it has one."""


def check(problem: Problem, proof: Mapping[str, Any], budget: Budget | None = None) -> Proven:
    """What the proof shows. It raises `InvalidProof` unless every step holds."""
    for key in ("format_version", "bound", "knapsacks", "types", "tree"):
        require(key in proof, f"the proof has no key {key!r}")
    version, bound, budget = proof["format_version"], proof["bound"], budget or Budget()
    require(type(version) is int, "its format_version must be a whole number, without a point")
    require(version == FORMAT_VERSION, f"its format_version is {version}, which is not known")
    require(bound is None or type(bound) in (int, Fraction), "the bound must be a number or null")
    has_plan = proof["knapsacks"] is not None
    value = problem.value(proof["knapsacks"], proof["types"]) if has_plan else None
    is_below = value is None or (bound is not None and value <= bound)
    require(is_below, "the plan is worth more than the bound")
    # A better plan is worth a whole number of units, and so at least this many.
    target = None if bound is None else bound // problem.unit + 1
    for number, leaf in enumerate(list(leaves(problem, proof["tree"]))):
        require(closes(problem, leaf, target, budget), f"leaf {number} does not prove the bound")
    return Proven(None if bound is None else Fraction(bound), value)


def closes(problem: Problem, leaf: Leaf, target: int | None, budget: Budget) -> bool:
    """Whether the leaf has no plan that reaches the target, or for None no plan at all."""
    if target is None:
        return leaf.scale == 0 and leaf.ceiling(problem, budget) < 0
    return leaf.ceiling(problem, budget) < leaf.scale * target


def parsed(content: bytes) -> dict[str, Any]:
    """The proof in a file, with its decimals exact."""
    if len(content) > MOST_BYTES:
        raise TooLarge(f"the proof is larger than {MOST_BYTES // 2**20} MiB")
    try:
        proof = json.loads(
            content, parse_int=_whole, parse_float=_decimal, object_pairs_hook=_object
        )
    except RecursionError:
        raise InvalidProof("the proof is nested too deeply") from None
    except ValueError as error:
        raise InvalidProof(f"the proof is not valid JSON: {error}") from None
    require(type(proof) is dict, "the proof must be a JSON object")
    return proof


def _whole(text: str) -> int:
    require(len(text) < 1000, "a number is too long")
    return int(text)


def _decimal(text: str) -> Fraction:
    require(len(text) < 1000 and not re.search(r"[eE].?\d{4}", text), "a number is too long")
    return Fraction(text)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(pairs)) == len(pairs), "an object has a key twice")
    return dict(pairs)
