"""A job's data as the library reads them, or the reason why it does not."""

import re
import threading
from collections import OrderedDict
from dataclasses import dataclass, replace
from functools import cached_property

from bpmkp.cli.inputs import choices_from
from bpmkp.cli.wishes import reserved
from bpmkp.common.errors import InputError
from bpmkp.formats.choices import OPTIONS, Choices
from bpmkp.formats.document import Document
from bpmkp.formats.plans.captions import captions_of
from bpmkp.formats.plans.labels import Caption, printable
from bpmkp.formats.reading import read_document
from bpmkp.formats.source import Source
from bpmkp.formats.tables.units import unit_named
from bpmkp.instance.instance import Instance
from bpmkp.instance.origin import origin_of, set_origin
from bpmkp.instance.packed import as_packed
from bpmkp.web.job import File, Job, check_size, digest
from bpmkp.web.limits import MAX_COPIES
from bpmkp.web.options import parsed
from bpmkp.web.words import Wording, figure, words

_KEPT = 4  # readings, so that a move does not read the files again
_kept: OrderedDict[str, "Reading"] = OrderedDict()
_lock = threading.Lock()


@dataclass
class Reading:
    """It has either a document or an error."""

    key: str
    """The digest of all that it depends on."""
    choices: Choices
    chosen_noun: str
    is_unlimited: bool = False
    document: Document | None = None
    error: InputError | None = None

    @cached_property
    def instance(self) -> Instance:
        """As the job's command sees it."""
        instance = self.read().instance
        return as_packed(instance, unlimited=self.is_unlimited) if self.choices.pack else instance

    def read(self) -> Document:
        if self.document is None:
            raise InputError(Wording(self.noun).sentence(str(self.error)))
        return self.document

    @cached_property
    def captions(self) -> list[Caption]:
        return captions_of(self.instance, self.read().items)

    @cached_property
    def noun(self) -> str:
        """The user's word for a knapsack, or else one from their table, or one for the unit."""
        nouns: dict[str, str] = words()["nouns"]
        if self.chosen_noun in nouns:
            return self.chosen_noun
        if self.document and (table := self.document.knapsacks):
            hints = " ".join([*table.header, table.grid.sheet or "", table.grid.source.name])
            for word in re.findall("[a-z]+", hints.lower()):
                for one in (one for one, many in nouns.items() if word in (one, many)):
                    return one
        unit = (
            unit_named(origin_of(self.document.instance).units.get("weight", ""))
            if self.document
            else None
        )
        return str(words()["nouns-by-kind"].get(unit and unit.kind, "container"))

    @cached_property
    def item_labels(self) -> list[str]:
        """An item without a name goes by its row, as the table on the page numbers it."""
        names, table = self.instance.item_names, self.read().items
        numbers = table.numbers if table else range(1, self.instance.num_items + 1)
        word = "Row" if table else "Item"
        return [
            printable(names[j]) if names and names[j] else f"{word} {n}"
            for j, n in enumerate(numbers)
        ]

    @cached_property
    def type_labels(self) -> list[str]:
        """A knapsack without a name goes by its number, and a type of them by its size."""
        instance, noun = self.instance, self.noun.capitalize()
        names, unit = instance.knapsack_names, self.captions[0].unit
        return [
            printable(names[at])
            if names and names[at]
            else f"{noun} {at + 1}"
            if instance.counts is None
            else f"{noun} of {figure(capacity)} {unit}".rstrip()
            for at, capacity in enumerate(instance.capacities.tolist())
        ]

    def place_numbers(self, types: list[int]) -> list[int]:
        """A plan's knapsacks, numbered from 1 as on its sheets. Without `counts`, each gets 0."""
        return [0] * len(types) if self.instance.counts is None else list(range(1, len(types) + 1))

    def place_titles(self, types: list[int]) -> list[str]:
        pairs = zip(types, self.place_numbers(types), strict=True)
        return [self.type_labels[kind] + f" no. {number}" * (number > 0) for kind, number in pairs]

    @cached_property
    def has_costs(self) -> bool:
        """Whether the user gave any. Under `pack`, each knapsack otherwise costs 1."""
        return bool(self.read().instance.costs.any())

    @cached_property
    def wording(self) -> Wording:
        if self.document is None:
            return Wording(self.noun)
        title, unit = (
            self.captions[0].title.partition("(")[0].strip(),
            unit_named(self.captions[0].unit),
        )
        measure = title.lower() if title.isalpha() else unit.kind if unit else "size"
        return Wording(self.noun, self.item_labels, self.type_labels, measure)


def data_key(job: Job) -> str:
    """The digest of all that the instance depends on."""
    options = [
        each for each in job.options if each[0] in (*OPTIONS, "unlimited", "priority", "current")
    ]
    return digest(job.items, job.knapsacks, job.command, options)


def reading_of(job: Job) -> Reading:
    key = digest(data_key(job), job.noun)
    with _lock:
        reading = _kept.pop(key, None)
    reading = reading or _read(job, key)
    with _lock:
        _kept[key] = reading
        while len(_kept) > _KEPT:
            _kept.popitem(last=False)
    return reading


def source_of(file: File, encoding: str | None = None) -> Source:
    check_size(file)
    return Source(file.name, file.data, encoding)


def _read(job: Job, key: str) -> Reading:
    options = parsed(job)
    reading = Reading(
        key, Choices(pack=options.pack), job.noun, vars(options).get("unlimited", False)
    )
    try:
        reading.choices = replace(
            choices_from(options, [], pack=options.pack), command="", reserved=reserved(options)
        )
        if job.items is None:
            raise InputError("there are no items yet; drop or paste their table")
        if job.knapsacks:
            reading.choices = replace(reading.choices, knapsacks=source_of(job.knapsacks))
        document = read_document(source_of(job.items, reading.choices.encoding), reading.choices)
        if (
            max(document.instance.quantities.sum(dtype=float), document.instance.num_knapsacks)
            > MAX_COPIES
        ):
            raise InputError(
                f"the page shows up to {MAX_COPIES:,} items, counting each copy; "
                "lower the quantities, or use the command line"
            )
        reading.document = document
        origin = origin_of(document.instance)  # so that the sheets use the page's noun too
        set_origin(
            document.instance,
            replace(origin, headers={**origin.headers, "knapsack name": reading.noun}),
        )
    except InputError as error:
        reading.error = error
    except MemoryError:
        reading.error = InputError("there is not enough memory to read these files")
    return reading
