"""Which column of the items belongs to which column of the knapsacks.

Two columns are a firm pair if they name the same measure or have units of one kind. Every firm pair
is a resource. If there is none, the likeliest columns are paired, as the weight and the capacity.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from bpmkp.formats.tables.planning.heading import Fit
from bpmkp.formats.tables.planning.measures import Measure
from bpmkp.formats.tables.units import MONEY
from bpmkp.formats.tables.vocabulary import sections

_EXTENTS = ("width", "height")
# A column that only its unit puts into one of these kinds is as likely a distance or a date.
_VAGUE_KINDS = ("length", "time", "share", MONEY)


@dataclass(frozen=True)
class Pair:
    """What items use of a resource, and what knapsacks have of it."""

    use: Measure
    limit: Measure

    @property
    def name(self) -> str:
        is_shared = self.use.name == self.limit.name and self.kind == "share"  # "CPU (%)"
        specific = (each.name for each in (self.use, self.limit) if each.is_specific or is_shared)
        return next(specific, None) or self.use.kind or self.limit.kind or self.use.name or "size"

    @property
    def kind(self) -> str:
        units = (each.unit.kind for each in (self.use, self.limit) if each.unit)
        return next(units, self.use.kind or self.limit.kind)


class Undecided(Exception):
    """Two columns fit the weight, or the capacity, equally well."""

    def __init__(self, role: str, first: Measure, second: Measure) -> None:
        self.role, self.positions = role, [first.position or 0, second.position or 0]


def match(uses: Sequence[Measure], limits: Sequence[Measure]) -> list[Pair]:
    """The resources, of which the first is the weight; none if the tables share no measure.

    Raises:
        Undecided: If the weight or the capacity could be either of two columns.
    """
    matcher = _Matcher(uses, limits)
    chosen = [each for each in (*uses, *limits) if each.fit == Fit.CHOSEN]
    if chosen:
        matcher.take([p for p in matcher.free() if all(m in (p.use, p.limit) for m in chosen)])
    matcher.take_firm(Fit.PARTLY)
    if not chosen:
        plain = [p for p in matcher.free() if p.use.fit == p.limit.fit == Fit.PLAIN]
        matcher.take([pair for pair in plain if not _units_clash(pair)])
    matcher.take_firm(Fit.BY_UNIT)
    if not matcher.pairs:
        matcher.take([pair for pair in matcher.free() if _is_possible(pair)])
    if not matcher.pairs:  # so that the error names their units
        matcher.take([pair for pair in matcher.free() if pair.use.unit and pair.limit.unit])
    return matcher.pairs if chosen else sorted(matcher.pairs, key=_order)


class _Matcher:
    """Pairs columns off, the best pair first."""

    def __init__(self, uses: Sequence[Measure], limits: Sequence[Measure]) -> None:
        self.uses, self.limits = uses, limits
        self.pairs: list[Pair] = []
        kinds = {use.kind for use in uses if use.fit <= Fit.KNOWN and use.kind != MONEY}
        self.has_several = len(kinds - {""}) > 1
        self.has_chosen = any(each.fit == Fit.CHOSEN for each in (*uses, *limits))
        self.has_extents = any(use.name in _EXTENTS for use in uses)

    def free(self) -> list[Pair]:
        uses = [each for each in self.uses if all(each != pair.use for pair in self.pairs)]
        limits = [each for each in self.limits if all(each != pair.limit for pair in self.pairs)]
        names = {pair.name for pair in self.pairs}
        pairs = (Pair(use, limit) for use in uses for limit in limits)
        return [pair for pair in pairs if pair.name not in names]

    def take(self, pairs: list[Pair]) -> bool:
        """Take the best, if there is any."""
        if not pairs:
            return False
        best = min(pairs, key=self._merit)
        rivals = (p for p in pairs if p != best and self._merit(p) == self._merit(best))
        for rival in () if self.pairs else rivals:
            if rival.use == best.use:
                raise Undecided("capacity", best.limit, rival.limit)
            if rival.limit == best.limit or rival.name == best.name:
                raise Undecided("weight", best.use, rival.use)
        self.pairs.append(best)
        return True

    def take_firm(self, worst: Fit) -> None:
        """Take every firm pair whose column of items fits at least so well."""
        while self.take([p for p in self.free() if p.use.fit <= worst and self._is_firm(p)]):
            pass

    def _is_firm(self, pair: Pair) -> bool:
        use, limit = pair.use, pair.limit
        if _units_clash(pair) or (limit.fit > Fit.KNOWN and not limit.is_limit):
            return False
        if use.fit > Fit.KNOWN and pair.kind in _VAGUE_KINDS and use.name != "length":
            return False
        is_side = use.name in _EXTENTS or (use.name == "length" and self.has_extents)
        if is_side and use.kind == "length":
            return False  # the sides of boxes do not add up
        if pair.kind == MONEY and not limit.is_limit:
            return False
        if _is_mere_capacity(limit):
            return use.kind == "weight" and use.fit <= Fit.KNOWN and not self.has_chosen
        return _agree(pair) and (use.fit < Fit.BY_UNIT or limit.is_limit)

    def _merit(self, pair: Pair) -> tuple[object, ...]:
        """The less, the better."""
        use, limit = pair.use, pair.limit
        is_mere = _is_mere_capacity(limit)
        return (
            _units_clash(pair),
            not (_agree(pair) or is_mere),
            _class_of(use),
            use.fit,
            "total" in use.heading.tags,
            use.rank,
            "gross" not in use.heading.tags,
            not limit.is_limit,
            not (use.unit and limit.unit),
            is_mere and self.has_several,
            bool(limit.heading.tags & {"total", "gross"}),
            limit.rank,
            use.unit != limit.unit,
        )


def _units_clash(pair: Pair) -> bool:
    ours, theirs = pair.use.unit, pair.limit.unit
    return ours is not None and theirs is not None and ours.kind != theirs.kind


def _agree(pair: Pair) -> bool:
    """Whether both name one measure, or are of one kind and do not name different ones."""
    use, limit = pair.use, pair.limit
    if use.name and use.name == limit.name:
        return use.kind == limit.kind or not (use.is_specific or limit.is_specific)
    if use.kind and use.kind == limit.kind:
        return not (use.is_specific and limit.is_specific)
    remarks = use.heading.remark
    return bool(remarks) and remarks == limit.heading.remark and not (use.kind or limit.kind)


def _is_mere_capacity(limit: Measure) -> bool:
    return limit.is_limit and not limit.kind and limit.fit <= Fit.KNOWN and limit.name != "size"


def _is_possible(pair: Pair) -> bool:
    """Whether nothing speaks against the pair."""
    use, limit = pair.use, pair.limit
    if _units_clash(pair) or (limit.kind == MONEY and not limit.is_limit):
        return False
    return _agree(pair) or not use.kind or not limit.kind


def _class_of(use: Measure) -> int:
    """From the likeliest weight to the least likely."""
    if use.fit <= Fit.PLAIN or (use.kind == "weight" and use.fit < Fit.BY_UNIT):
        return 0
    if use.heading.role("profit"):
        return 5
    if use.fit == Fit.BY_UNIT:
        return 4
    if use.name in _EXTENTS:
        return 2 if use.name == "width" else 4
    return 1 if use.kind else 2 if use.name == "size" else 3


def _order(pair: Pair) -> tuple[bool, int]:
    names = list(sections("measure"))
    return pair.use.fit > Fit.PLAIN, names.index(pair.name) if pair.name in names else len(names)
