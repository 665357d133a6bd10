"""A name and a list of features for a step or a search."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar

from bpmkp.instance.features import Feature
from bpmkp.search.search import AnySearch, SearchOf

Subject = TypeVar("Subject")
Rest = ParamSpec("Rest")
T = TypeVar("T")

SUBSOLVERS: dict[str, "Subsolver"] = {}
"""Every subsolver that has been imported stands here under its name."""


class Subsolver:
    """The decorator that makes a function a named part of the solver.

    The function's first argument is a search, or an object with the attribute `search`. A search
    that takes turns is such an object, and its decorated method is `run(effort)`. Every call then
    goes through the solve's scheduler, which keeps its account. The call is skipped, and returns
    None, if the problem has a feature that is not listed, if the user has switched the subsolver
    off, or if the search is closed.

    Args:
        name: What `disable` and `Result.components` call it.
        features: The names of the features for which it is right, separated by spaces.
        when: A test of the first argument, for a subsolver that only helps on some problems.
    """

    def __init__(
        self, name: str, features: str, when: Callable[[Any], object] | None = None
    ) -> None:
        self.name, self.features, self._when = name, Feature.named(features), when
        self.summary = ""
        """This is the first line of the function's docstring."""

    def __call__(
        self, run: Callable[Concatenate[Subject, Rest], T]
    ) -> Callable[Concatenate[Subject, Rest], T | None]:
        self.summary = (run.__doc__ or "").partition("\n")[0]
        SUBSOLVERS[self.name] = self

        @wraps(run)
        def scheduled(subject: Any, /, *rest: Rest.args, **keywords: Rest.kwargs) -> T | None:
            search: AnySearch = subject if isinstance(subject, SearchOf) else subject.search
            present = search.problem.features
            if search.closed or not search.scheduler.admits(self.name, self.features, present):
                return None
            if self._when is not None and not self._when(subject):
                return None
            return search.scheduler.run(self.name, run, subject, *rest, **keywords)

        return scheduled
