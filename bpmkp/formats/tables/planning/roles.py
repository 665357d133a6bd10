"""The columns that are no measures: profits, costs, counts, flags and names."""

from collections.abc import Callable
from functools import partial

from bpmkp.formats.tables.planning.heading import Fit, Heading, Rank, is_plural
from bpmkp.formats.tables.planning.measures import is_trim, measure_in
from bpmkp.formats.tables.planning.survey import Survey
from bpmkp.formats.tables.units import MONEY, Unit
from bpmkp.formats.tables.vocabulary import sections

Judge = Callable[[Survey, int], Rank | None]
"""A judge says how well a column fits a role, or returns None if it does not."""

_LAST = (Fit.BY_UNIT, 0)


def assign_item_roles(items: Survey) -> None:
    _assign(items, "name", _name_judge("name", "item"), plain_only=True)
    _assign(items, "profit", _money_judge("profit"))
    _assign(items, "quantity", _quantity)
    _assign(items, "required", _flag_judge("required"))
    _assign(items, "spacing", _spacing)
    _assign(items, "name", _name_judge("name", "item"))
    _prefer_distinct_names(items)


def assign_knapsack_roles(knapsacks: Survey, items: Survey | None) -> None:
    nouns = _nouns_of(items, "name")
    _assign_trims(knapsacks)
    _assign(knapsacks, "knapsack-name", _name_judge("knapsack-name", "knapsack"), plain_only=True)
    _assign(knapsacks, "cost", _money_judge("cost"))
    _assign(knapsacks, "cardinality", partial(_cardinality, nouns=nouns, items=items))
    _assign(knapsacks, "available", _flag_judge("available"))
    _assign(knapsacks, "count", _count)
    _assign(knapsacks, "spacing", _spacing)
    _assign(knapsacks, "knapsack-name", _name_judge("knapsack-name", "knapsack"))


def _prefer_distinct_names(items: Survey) -> None:
    """Of "Job" and "Part", the name is the one that tells more of the rows apart."""
    at = items.table.positions.get("name")
    if (
        at is None
        or "name" in items.declined
        or items.headings[at].words in (("name",), ("names",))
    ):
        return
    judge = _name_judge("name", "item")
    rivals = [o for o in items.free() if (rank := judge(items, o)) and rank[0] <= Fit.KNOWN]
    if len(set(items.sample(at))) > 1:  # a number says less than a word that is repeated
        rivals = [other for other in rivals if not items.holds_numbers(other)]
    if rivals and not items.headings[at].hints_at("order"):
        best = max([at, *rivals], key=lambda other: len({*items.table.cells_at(other)} - {""}))
        if best != at:
            items.other_names = items.table.cells_at(at)
            items.assign("name", best)


def _assign_trims(knapsacks: Survey) -> None:
    """One column for both ends, or one for each."""
    found = [at for at in knapsacks.free() if is_trim(knapsacks.headings[at])]
    if "trim" in knapsacks.declined:
        knapsacks.ignored.update(found)
        return
    found = [at for at in found if knapsacks.holds_numbers(at)]
    ends = [at for at in found if knapsacks.headings[at].hints_at("end")]
    whole = [at for at in found if at not in ends]
    for role, at in zip(("trim", "other trim"), whole[:1] or ends, strict=False):
        knapsacks.assign(role, at)


def _assign(survey: Survey, role: str, judge: Judge, *, plain_only: bool = False) -> None:
    """Give the role to the best free column. Of two plain ones, the user must choose."""
    if role in survey.table:
        return
    ranked = sorted(
        ((rank[0], "total" in survey.headings[at].tags, rank[1]), at)
        for at in survey.free()
        if (rank := judge(survey, at)) and (rank[0] == Fit.PLAIN or not plain_only)
    )
    if role in survey.declined:
        survey.ignored.update(at for _, at in ranked)
        return
    best = [at for merit, at in ranked if merit == ranked[0][0]]
    if len(best) > 1 and ranked[0][0][0] == Fit.PLAIN:
        raise survey.table.tie(role, best)
    if best:
        survey.assign(role, best[0])


def _money_judge(role: str) -> Judge:
    def judge(survey: Survey, at: int) -> Rank | None:
        heading = survey.headings[at]
        rank = heading.rank(sections("role")[role]) if role == "profit" else heading.role(role)
        if rank is None or rank[0] == Fit.PLAIN:
            return rank
        if role == "profit" and "knapsack" in heading.nouns and not heading.title.isupper():
            return None  # "Van", which in capitals is a net present value
        unit = survey.unit(at)
        is_money = unit is None or unit.kind == MONEY
        per = survey.per(at)
        is_own = not heading.tags & {"id", "limit"} and (
            role == "profit" or not per or per.kind == "time" or _is_price_of_stock(survey, per)
        )
        return rank if is_money and is_own and survey.holds_numbers(at) else None

    return judge


def _is_price_of_stock(knapsacks: Survey, per: Unit) -> bool:
    """Whether a rate is one by the metre or the like, in which the capacity is given."""
    at = knapsacks.table.positions.get("capacity")
    unit = None if at is None else knapsacks.unit(at)
    return unit is not None and unit.kind == per.kind != "weight" and not is_distance(per)


def is_distance(per: Unit) -> bool:
    """Whether a rate is one by the way that is driven."""
    return per.name in ("km", "mi")


def _flag_judge(role: str) -> Judge:
    def judge(survey: Survey, at: int) -> Rank | None:
        rank = survey.headings[at].role(role)
        return rank if rank and (rank[0] == Fit.PLAIN or survey.holds_flags(at)) else None

    return judge


def _quantity(survey: Survey, at: int) -> Rank | None:
    heading = survey.headings[at]
    rank = heading.role("quantity")
    if rank and rank[0] == Fit.PLAIN:
        return rank
    if not heading.subject and (heading.unit or heading.role("required")):
        is_flags = survey.holds_flags(at) or "0" in survey.sample(at)
        rank = None if heading.role("required") and is_flags else _LAST
    # An order's cartons are no copies of it, but a carton's are.
    own = _nouns_of(survey, "name") + _nouns_of(survey, "weight")
    plurals = [word for word in heading.core if is_plural(word) or word[:-1] in own]
    is_alone = sum("item" in each.nouns for each in survey.headings) == 1
    is_cut = (
        "weight" in survey.table
        and survey.measure(survey.table.positions["weight"]).kind == "length"
    )
    if plurals and not (rank and is_alone and is_cut and heading.hints_at("copies")):
        is_bare = all(word in plurals for word in heading.subject)
        rank = (rank or (_LAST if is_bare else None)) if plurals[0].startswith(own) else None
    return rank if rank and _holds_counts(survey, at) and "knapsack" not in heading.nouns else None


def _count(survey: Survey, at: int) -> Rank | None:
    heading = survey.headings[at]
    rank = heading.role("count") or heading.role("available")
    if not rank and not heading.subject and (heading.unit or any(map(is_plural, heading.words))):
        rank = _LAST
    if rank is None or "item" in heading.nouns or not _holds_counts(survey, at):
        return None
    return (Fit.KNOWN, -1) if "available" in heading.tags else rank


def _holds_counts(survey: Survey, at: int) -> bool:
    heading, unit = survey.headings[at], survey.unit(at)
    is_count = (unit is None or unit.kind == "count") and heading.per is None
    return is_count and not heading.tags & {"id", "limit", "other"} and survey.holds_numbers(at)


def _cardinality(
    survey: Survey, at: int, nouns: tuple[str, ...], items: Survey | None
) -> Rank | None:
    """`nouns` are those by which the items' table calls its rows."""
    heading = survey.headings[at]
    if heading.is_plain("cardinality"):
        return heading.role("cardinality")
    unit = heading.unit
    words = [*heading.words, *heading.remark, *([unit.name] if unit else [])]
    names_rows = any(word.startswith(nouns) for word in words)
    is_generic = not unit and not heading.subject and "item" in heading.nouns
    is_generic = is_generic and counted_labels(heading, items) is None
    counts_items = names_rows or is_generic or (unit is not None and unit.kind == "count")
    is_limit = "limit" in heading.tags or (names_rows and (unit or len(words) > 1))
    is_sound = not heading.tags & {"id", "other"} and survey.holds_numbers(at)
    is_measure = (unit and unit.kind not in ("count", "pallets")) or _names_measure(heading, nouns)
    return (Fit.KNOWN, 0) if counts_items and is_limit and is_sound and not is_measure else None


def counted_labels(heading: Heading, items: Survey | None) -> int | None:
    """For a header like "Max stops", the column "Stop", in which several items share a label."""
    for at in items.free() if items else ():
        assert items is not None
        core, cells = items.headings[at].core, items.sample(at)
        is_named = any(word.startswith(core) for word in heading.core)
        if is_named and len(set(cells)) < len(cells) and not any(map(is_plural, core)):
            return at
    return None


def _names_measure(heading: Heading, nouns: tuple[str, ...]) -> bool:
    """Whether it is like "Max parcel weight", and not like "Max parcels" or "Pallet spaces"."""
    measure = measure_in(heading)
    is_other = not all(w.startswith(nouns) for w in heading.subject) and not heading.role("count")
    return is_other and not (measure and measure.name == "pallets")


def _spacing(survey: Survey, at: int) -> Rank | None:
    rank = survey.headings[at].role("spacing")
    is_sound = rank and (not survey.is_items or len(set(survey.table.cells_at(at)) - {""}) == 1)
    return rank if is_sound and survey.holds_numbers(at) else None


def _name_judge(role: str, noun: str) -> Judge:
    def judge(survey: Survey, at: int) -> Rank | None:
        heading = survey.headings[at]
        is_numbers = survey.holds_numbers(at)
        if heading.is_plain(role) and not (heading.unit and is_numbers):  # not "Job hours"
            return heading.role(role)
        cells = survey.sample(at)
        if not cells or heading.unit or heading.tags & {"address", "other", "limit"}:
            return None
        is_distinct = len(set(cells)) == len(cells)
        is_id, is_foreign = survey.is_identifier(at), bool(heading.nouns - {noun})
        if heading.role("name") and not is_foreign:
            return Fit.KNOWN, 0
        if noun in heading.nouns and not heading.subject and not is_foreign:
            return (Fit.KNOWN, 1 + is_numbers) if is_id or not is_numbers or at == 0 else None
        if is_distinct and not survey.holds_flags(at) and (at == 0 or not is_foreign):
            return (Fit.PARTLY, at) if is_id or (at == 0 and not is_numbers) else None
        return None

    return judge


def _nouns_of(survey: Survey | None, role: str) -> tuple[str, ...]:
    """The words of a role's header, or else of the first."""
    if survey is None or not survey.headings:
        return ()
    heading = survey.headings[survey.table.positions.get(role, 0)]
    return tuple(word for word in heading.core if len(word) > 2)
