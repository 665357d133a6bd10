"""From a file of any format to an `Instance`."""

from bpmkp.formats.fields import instance_from
from bpmkp.formats.json_text import read_json
from bpmkp.formats.source import Path, Source
from bpmkp.formats.text import read_text
from bpmkp.model.instance import Instance


def read(path: Path, *, format: str | None = None) -> Instance:
    """Read an instance from a text or JSON file, or from standard input for "-"."""
    source = Source.load(path)
    is_json = format == "json" if format else source.text.lstrip().startswith("{")
    fields = read_json(source) if is_json else read_text(source, format)
    if "capacities" not in fields:
        raise source.error("the key 'capacities' is missing")
    return instance_from(source.name, fields)
