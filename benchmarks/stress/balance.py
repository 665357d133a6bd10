"""Checking that a balanced plan's fullest knapsack is as empty as it claims.

It is, if the same copies cannot reach the same value once every capacity is cut to just below
that share. That is an ordinary instance, so the ordinary oracles decide it.
"""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction

from ..data import Data
from .answers import oracle_claim
from .verdict import Answer, Ruling


def confirm_balance(data: Data, answer: Answer) -> bool:
    """Whether the oracle proves the least share too. A claim that it refutes is a ruling."""
    types = answer["types"] if data.counts else data.knapsacks
    loads = [(kind, load) for kind, load in zip(types, answer["knapsacks"], strict=True) if load]
    share = max((_share(data, *each) for each in loads), default=Fraction(0))
    if not math.isclose(share, answer["share"], rel_tol=1e-9):
        raise Ruling("invalid answer", f"it claims the share {answer['share']}, but has {share}")
    if not share or not answer["share_proven"] or answer["status"] != "optimal":
        return not share
    [(oracle, (reached, bound))] = oracle_claim(_below(data, loads, share)).items()
    if reached >= answer["objective"]:
        raise Ruling("not balanced", f"{oracle} keeps every knapsack below the share {share}")
    return bound < answer["objective"]


def _share(data: Data, knapsack: int, load: list[int]) -> Fraction:
    weights = data.weights_in(knapsack)
    weight = sum(weights[item] for item in load) + data.spacing_in(knapsack) * (len(load) - 1)
    weight += data.setups("setup_weights", load)
    return Fraction(weight, data.capacities[knapsack] or 1)


def _below(data: Data, loads: list[tuple[int, list[int]]], share: Fraction) -> Data:
    """Just these copies, with every knapsack filled to less than the share."""
    taken = Counter(item for _, load in loads for item in load)
    return replace(
        data,
        quantities=[taken[item] for item in data.items],
        required=[True for _ in data.items],
        capacities=[max(0, math.ceil(share * capacity) - 1) for capacity in data.capacities],
    )
