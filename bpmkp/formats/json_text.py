"""JSON with exact decimals. Comments and trailing commas are tolerated."""

import json
import re
from collections import Counter
from decimal import InvalidOperation
from functools import partial
from itertools import accumulate
from typing import Any

from bpmkp.common.errors import InputError, unknown_name
from bpmkp.common.limits import MAX_DIGITS, MAX_NESTING
from bpmkp.formats.fields import Field, Fields
from bpmkp.formats.numerals import exact_number, quoted
from bpmkp.formats.source import Source
from bpmkp.instance.instance import FIELDS

_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_COMMENT = re.compile(rf"({_STRING})|(?://|#).*|/\*(?s:.*?)(?:\*/|\Z)")
_TRAILING_COMMA = re.compile(rf"({_STRING})|,(?=\s*+[\]}}])")
_NOT_BRACKET = re.compile(rf'{_STRING}|[^"\[\]{{}}]++')


def parse_json(source: Source) -> Any:
    text = source.text
    source.check_size(sum(map(text.count, ',[{"#')))
    for tolerated in (_COMMENT, _TRAILING_COMMA):
        text = tolerated.sub(lambda match: match[1] or re.sub(".", " ", match[0]), text)
    depths = accumulate(1 if bracket in "[{" else -1 for bracket in _NOT_BRACKET.sub("", text))
    if any(depth > MAX_NESTING for depth in depths):
        raise source.error(f"is nested deeper than the limit of {MAX_NESTING} levels")
    try:
        return json.loads(text, parse_float=exact_number, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        cause = error.msg.lower().removesuffix(" at").removesuffix(" starting")
        cause += "; it is not UTF-8, so try --encoding" if source.notes else ""
        raise source.error(f"is not valid JSON: {cause}", place) from None
    except InputError as error:
        raise source.error(str(error)) from None
    except (ValueError, InvalidOperation):
        raise source.error(f"a number has more than {MAX_DIGITS} digits; round it") from None


def read_json(source: Source, *, pack: bool = False) -> Fields:
    """The keys of an instance. For `pack`, which ignores the profits, they may be missing."""
    content = parse_json(source)
    if not isinstance(content, dict):
        raise source.error("must hold one object, with profits, weights and capacities")
    if "status" in content and "knapsacks" in content:
        raise source.error("holds a solution, where an instance is needed")
    for key in content:
        if key not in FIELDS:
            raise source.error(str(unknown_name("key", key[:40], FIELDS)))
    if pack and content.get("profits") is None:
        content["profits"] = 0
    for key in ("weights", "profits"):
        if key not in content:
            other = ", or use `pack` to pack them all" if key == "profits" else ""
            raise source.error(f"the key {key!r} is missing; give a list, one for each item{other}")
    return {key: Field(values, partial(_place, source, key)) for key, values in content.items()}


def _place(source: Source, key: str, index: int) -> str:
    return f"{source.name}: {key}[{index}]"


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = dict(pairs)
    if len(content) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(key)} is given twice; remove one")
    return content
