"""Files of settings: TOML whose keys are the long options, with `files` for the inputs."""

import json
import os
import tomllib
from collections.abc import Mapping

from bpmkp.formats.numerals import quoted
from bpmkp.formats.source import Source

Settings = dict[str, list[str] | bool]
"""Settings give each option's values as typed on the command line, or whether a switch is on."""

_PATHS = ("files", "knapsacks", "output", "plot", "start", "certificate", "from", "rest", "labels")


def read_settings(path: str) -> Settings:
    """The settings of a file, with its paths made relative to the working folder."""
    source = Source.load(path)
    try:
        content = tomllib.loads(source.text, parse_float=lambda text: text.replace("_", ""))
    except (ValueError, RecursionError) as error:
        raise source.error(f"is not valid TOML: {str(error)[:200].lower()}") from None
    settings: Settings = {}
    for key, value in content.items():
        name = key.replace("_", "-")
        values = value if isinstance(value, list) else [value]
        if isinstance(value, dict):  # [column] with weight = "Paino"
            values = [f"{k}={v}" if isinstance(v, str) else None for k, v in value.items()]
        if isinstance(value, bool):
            settings[name] = value
        elif all(type(each) in (str, int) for each in values):
            texts = list(map(str, values))
            texts = [",".join(texts)] if name == "capacities" else texts
            settings[name] = [_from(path, each) for each in texts] if name in _PATHS else texts
        else:
            raise source.error(
                f"{quoted(key)} must be text, a number, true, false or a list of texts"
            )
    return settings


def settings_bytes(path: str, settings: Mapping[str, list[str] | bool]) -> bytes:
    """The content of a file of settings that will lie at this path."""
    lines = []
    for name, value in settings.items():
        if name in _PATHS and not isinstance(value, bool):
            value = [_seen_from(path, each) for each in value]
        is_one = not isinstance(value, bool) and len(value) == 1 and name != "files"
        text = json.dumps(
            value[0] if isinstance(value, list) and is_one else value, ensure_ascii=False
        )
        lines.append(f"{name} = " + text.replace("\x7f", "\\u007f") + "\n")
    return "".join(lines).encode(errors="replace")


def _from(settings: str, path: str) -> str:
    return path if path == "-" else os.path.join(os.path.dirname(settings), path)


def _seen_from(settings: str, path: str) -> str:
    if path == "-" or os.path.isabs(path):
        return path
    return os.path.relpath(path, os.path.dirname(settings) or os.curdir)
