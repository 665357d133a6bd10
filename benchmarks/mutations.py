"""Changed proofs and instances for the checker of certificates, with brute force as the judge."""

import copy
import json
import random
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import bpmkp

from .data import Data
from .stress import oracle

Proof = dict[str, Any]

MUTATIONS_PER_PROOF = 20
MOST_COPIES = 9
JUNK: tuple[Any, ...] = (None, True, -1, 0, 0.5, 10**30, "1", [], [0], {})


def drawn(rng: random.Random) -> Data:
    """A small instance with any of the covered keys. Its loads are short, so proofs need splits."""
    n, m, top = rng.randint(4, 8), rng.randint(1, 4), rng.choice((12, 40, 10**6))
    weights = [rng.randint(top // 6, top) * (rng.random() > 0.03) for _ in range(n)]
    quantities = [1] * n
    for _ in range(rng.randint(0, MOST_COPIES - 1 - n)):
        quantities[rng.randrange(n)] += 1
    spread, share = rng.choice((0, top // 4, top)), rng.choice((0, 0, 0.3, 1))

    def sometimes(entry: Callable[[], Any]) -> Any:
        return [entry() for _ in range(m)] if rng.random() < 0.4 else None

    return Data(
        profits=[weight + rng.randint(-spread, spread) for weight in weights],
        weights=weights,
        quantities=quantities,
        required=[rng.random() < share for _ in range(n)],
        capacities=[rng.randint(top // 2, 2 * top) for _ in range(m)],
        costs=sometimes(lambda: rng.randint(0, top)) or [0] * m,
        cardinalities=sometimes(lambda: rng.randint(1, 4)),
        counts=sometimes(lambda: rng.choice((0, 1, 2, 3, None))),
        spacing=rng.choice((0, 0, top // 10)),
    )


def proofs(rng: random.Random, path: Path, tally: Counter[str]) -> Iterator[tuple[Data, Proof]]:
    """Instances with their certificates, without end. Most of those with one leaf are dropped."""
    while True:
        data = drawn(rng)
        path.unlink(missing_ok=True)
        with warnings.catch_warnings(action="ignore", category=bpmkp.CertificateWarning):
            bpmkp.solve(bpmkp.Instance(**data.arguments()), certificate=path, effort_limit=2000)
        tally["instances"] += 1
        if path.exists():
            proof = json.loads(path.read_bytes())
            tally["instances certified"] += 1
            if (has_splits := len(proof["tree"]) > 1) or rng.random() < 0.1:
                tally.update({"proofs mutated": 1, "proofs mutated that have splits": has_splits})
                yield data, proof


def eased(data: Data, rng: random.Random) -> Data:
    """The instance with one change, after which a better plan may exist."""
    i, j = rng.choice(data.knapsacks), rng.choice(data.items)
    step = rng.choice((1, 1, rng.randint(1, max(data.capacities))))
    changes: dict[str, tuple[int, Callable[[Any], Any]]] = {
        "profits": (j, lambda old: old + step),
        "weights": (j, lambda old: max(0, old - step)),
        "quantities": (j, lambda old: old + (sum(data.quantities) < MOST_COPIES)),
        "required": (j, lambda old: False),
        "capacities": (i, lambda old: old + step),
        "costs": (i, lambda old: max(0, old - step)),
        "cardinalities": (i, lambda old: old + 1),
        "counts": (i, lambda old: None if old is None else old + 1),
    }
    name = rng.choice([name for name in (*changes, "spacing") if getattr(data, name)])
    if name == "spacing":
        return replace(data, spacing=0)
    column, (place, change) = list(getattr(data, name)), changes[name]
    column[place] = change(column[place])
    return replace(data, **dict[str, Any]({name: column}))


def lower_bound(proof: Proof, rng: random.Random) -> None:
    """Claim a little more. The plan goes, since it would give the lie away."""
    if type(bound := proof.get("bound")) is int:
        proof["bound"] = rng.choice((bound - 1, bound - 1, bound - 0.5, bound - 3, None))
    proof["knapsacks"] = proof["types"] = None


def change_entry(proof: Proof, rng: random.Random) -> None:
    """Change, drop, repeat or exchange one entry, at any depth of the tree or else of the whole."""
    root = proof.get("tree") if rng.random() < 0.7 else proof
    if not (holders := list(_holders(root))):
        return
    holder = rng.choice(holders)
    keys = list(holder) if isinstance(holder, dict) else range(len(holder))
    key, other, action = rng.choice(keys), rng.choice(keys), rng.random()
    old = holder[key]
    if action < 0.5 and type(old) is int:
        holder[key] = rng.choice((old + 1, old - 1, 0, -old, 2 * old, old // 2, old * 2**62))
    elif action < 0.65:
        del holder[key]
    elif action < 0.8:
        holder[key], holder[other] = holder[other], old
    elif action < 0.9 and isinstance(holder, list):
        holder.insert(other, copy.deepcopy(old))
    else:
        holder[key] = copy.deepcopy(rng.choice(JUNK))


def graft(data: Data, proof: Proof, rng: random.Random) -> None:
    """Put any split above the tree, with the whole tree on both sides, and give it a price."""

    def some(numbers: range) -> list[int] | None:
        return rng.choice((None, rng.sample(numbers, rng.randint(1, len(numbers)))))

    split = {"items": some(data.items), "types": some(data.knapsacks), "at_most": rng.randint(0, 3)}
    sides = copy.deepcopy(proof["tree"]) + proof["tree"]
    for leaf in (node for node in sides if "scale" in node):
        price = rng.choice((0, 0, leaf["scale"], leaf["scale"] * rng.randint(0, max(data.weights))))
        leaf["split_prices"] = [price, *leaf.get("split_prices", ())]
    proof["tree"] = [split, *sides]


def _holders(value: Any) -> Iterator[Any]:
    if value and isinstance(value, list | dict):
        yield value
        for entry in value.values() if isinstance(value, dict) else value:
            yield from _holders(entry)


def mutated(data: Data, proof: Proof, rng: random.Random) -> tuple[Data, Proof]:
    """A third of the mutants have an easier instance, and a third claim more."""
    proof, sort = copy.deepcopy(proof), rng.randrange(3)
    if rng.random() < 0.25:
        graft(data, proof, rng)
    if sort == 0:
        data = eased(data, rng)
    elif sort == 1:
        lower_bound(proof, rng)
    for _ in range(rng.choice((1, 2) if sort == 2 else (0, 0, 1))):
        change_entry(proof, rng)
    return data, proof


def is_true(data: Data, proof: Proof, optimum: int | None) -> bool | None:
    """Whether the bound and the plan hold. None says that the proof states neither properly."""
    bound, knapsacks, types = (proof.get(key, "") for key in ("bound", "knapsacks", "types"))
    if bound is not None and type(bound) not in (int, float):
        return None
    if optimum is not None and (bound is None or bound < optimum):
        return False
    try:
        return knapsacks is None or not _broken_rule(data, knapsacks, types)
    except (TypeError, IndexError, ValueError):
        return None


def _broken_rule(data: Data, knapsacks: Any, types: Any) -> str | None:
    """A proof may list its knapsacks in any order, and empty ones at will."""
    used = [(load, kind) for load, kind in zip(knapsacks, types, strict=True) if load]
    typed = replace(data, counts=data.counts or [1] * len(data.capacities))
    return typed.broken_rule([load for load, _ in used], [kind for _, kind in used])


def trials(count: int, seed: int) -> tuple[Counter[str], list[str]]:
    """What became of so many mutants, and each one that was wrongly accepted, as JSON."""
    rng, tally, faults = random.Random(seed), Counter[str](), []
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        originals = proofs(rng, path, tally)
        for trial in range(count):
            if trial % MUTATIONS_PER_PROOF == 0:
                original, sound = next(originals)
                optimum = oracle.optimum(original)
            data, proof = mutated(original, sound, rng)
            truth = is_true(data, proof, optimum if data is original else oracle.optimum(data))
            path.write_text(json.dumps(proof))
            try:
                bpmkp.check_certificate(bpmkp.Instance(**data.arguments()), path)
                verdict = "accepted"
            except bpmkp.InvalidProof:
                verdict = "refused"
            claim = {True: "true", False: "false", None: "malformed"}[truth]
            tally[f"{claim} claims {verdict}"] += 1
            if verdict == "accepted" and not truth:
                faults.append(json.dumps({"instance": data.arguments(), "proof": proof}))
    return tally, faults
