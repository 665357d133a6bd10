"""The words of a command line: options that are repeated, and those from a file of settings."""

import argparse
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from bpmkp.cli.console import warn
from bpmkp.common.errors import InputError, unknown_name

if TYPE_CHECKING:
    from bpmkp.formats.settings import Settings

_RIVALS = ({"capacities", "knapsacks"}, {"quiet", "verbose"})
_REPLACED = ("output", "plot", "sheet")  # other options that may be repeated add to the settings
_OWN = ("settings", "save-settings", "help")


class Arguments:
    """The words after a command's name, taken apart by the options that its parser declares."""

    def __init__(self, parser: argparse.ArgumentParser, words: Sequence[str]) -> None:
        self.actions = actions_of(parser)
        self.words = list(words)
        self._not_from_settings = parser.get_default("not_from_settings") or ()
        self.least_files = sum(not action.option_strings for action in parser._actions)
        self.given: dict[str, list[str]] = {}
        """These are the values of each option, by its first name. A switch has empty ones."""
        self.files: list[str] = []
        rest = iter(words)
        for word in rest:
            flag, equals, value = word.partition("=")
            if word == "--":
                self.files += rest
            elif action := flag.startswith("--") and self.actions.get(flag[2:]):
                value = value if equals or action.nargs == 0 else next(rest, "")
                self.given.setdefault(_name(action), []).append(value)
            elif not word.startswith("-") or word == "-":
                self.files.append(word)

    def with_settings(self, known: Callable[[], set[str]]) -> list[str]:
        """The words, after those that --settings stands for.

        `known` gives the options of all commands, so that one file serves `pack` and `verify`.
        """
        path = self.given.get("settings", [""])[-1]
        if not path or "help" in self.given:
            return self.words
        from bpmkp.formats.settings import read_settings

        settings = read_settings(path)
        files, words = settings.pop("files", []), []
        for key, value in settings.items():
            if key in _OWN or (key not in self.actions and key not in known()):
                raise InputError(
                    f"{path}: {unknown_name('key', key, {'files', *known()}.difference(_OWN))}"
                )
            if key in self.actions and not self._overrides(self.actions[key]):
                words += self._words_for(path, key, value)
        if isinstance(files, bool):
            raise InputError(f"{path}: 'files' must list the inputs")
        has_own = len(self.files) >= self.least_files
        files = [f"./{each}" if each.startswith("-") and each != "-" else each for each in files]
        return [*([] if has_own else files), *words, *self.words]

    def warn_of_repeats(self) -> None:
        for name, values in self.given.items():
            action = self.actions[name]
            if len(values) > 1 and action.nargs != 0 and not _is_list(action):
                cure = "; list all knapsacks in one, like 1000,800" * (name == "capacities")
                warn(f"--{name} is given more than once, and only the last counts{cure}")

    def save(self, path: str, inputs: Sequence[str]) -> None:
        """Write the options to a file of settings, with the instances' files."""
        from bpmkp.formats.settings import settings_bytes
        from bpmkp.formats.target import Target

        settings: Settings = {"files": list(inputs)}
        for name, values in self.given.items():
            action = self.actions[name]
            if name not in _OWN:
                kept = list(dict.fromkeys(values)) if _is_list(action) else values[-1:]
                settings[name] = action.nargs == 0 or kept
        target = Target(path, ("toml",), self.files)
        target.write(settings_bytes(path, settings))

    def _overrides(self, action: argparse.Action) -> bool:
        name = _name(action)
        if name in self._not_from_settings:
            return True
        rivals = next((each for each in _RIVALS if name in each), {name})
        return not rivals.isdisjoint(self.given) and (name in _REPLACED or not _is_list(action))

    def _words_for(self, path: str, key: str, value: list[str] | bool) -> list[str]:
        action = self.actions[key]
        if isinstance(value, bool) != (action.nargs == 0):
            wanted = "true or false" if action.nargs == 0 else "text or a number"
            raise InputError(f"{path}: {key!r} must be {wanted}")
        if isinstance(value, bool):
            return [f"--{key}"] * value
        if len(value) > 1 and not _is_list(action):
            raise InputError(f"{path}: {key!r} takes one value, not a list")
        own = (
            {each.partition("=")[0] for each in self.given.get(key, ())}
            if key == "resource"
            else ()
        )
        return [f"--{key}={each}" for each in value if each.partition("=")[0] not in own]


def actions_of(parser: argparse.ArgumentParser) -> dict[str, argparse.Action]:
    """The long options of a parser, by each of their names without the dashes."""
    flags = ((flag, action) for action in parser._actions for flag in action.option_strings)
    return {flag[2:]: action for flag, action in flags if flag.startswith("--")}


def _name(action: argparse.Action) -> str:
    return next(flag[2:] for flag in action.option_strings if flag.startswith("--"))


def _is_list(action: argparse.Action) -> bool:
    return isinstance(action, argparse._AppendAction)
