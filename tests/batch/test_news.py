"""What a caller makes of news, from a stand-in for the workers that speaks on cue."""

import pickle
from dataclasses import replace

import numpy as np
import pytest

import bpmkp
from bpmkp.batch.news import TIMING, News, Roster
from bpmkp.search.team import Event, Try
from tests.batch.plugins import INSTANCE
from tests.random_cases import mixed
from tests.trust.cases import THOROUGHNESS


class Script:
    """A crew whose one worker says, at each exchange, the next of these news."""

    def __init__(self, news):
        self.news, self.told = iter(news), []

    def heard(self):
        news = next(self.news, None)
        return [] if news is None else [(1, news.pickled())]

    def tell(self, _, note):
        self.told.append(pickle.loads(note))

    def start(self, _): ...

    def close(self): ...


class Recorder(bpmkp.Heuristic):
    """It notes each state of the search, as a worker would report it."""

    def __init__(self):
        self.news = []

    def run(self, search):
        self.search = search.top

    def note(self, _=None):
        if search := getattr(self, "search", None):
            self.news.append(News(search.value, search.solution, search.bound, [], {}, False))


@pytest.fixture
def solve_with(monkeypatch):
    """Solves with an exchange at every check of the deadline."""

    def solve(crew, instance, timing=TIMING, **options):
        with monkeypatch.context() as patch:
            patch.setattr("bpmkp.search.deadline.TICK_SECONDS", 0)
            patch.setattr("bpmkp.batch.hub.TIMING", replace(timing, alone=0))
            patch.setattr("bpmkp.batch.caller._crew", lambda _: crew)
            return bpmkp.solve(instance, jobs=2, **options)

    return solve


def news_of(instance, **options):
    recorder = Recorder()
    result = bpmkp.solve(instance, heuristics=recorder, progress=recorder.note, seed=1, **options)
    recorder.note()
    return result, recorder.news


@pytest.mark.parametrize("seed", range(24 * THOROUGHNESS))
def test_true_news_in_the_middle_of_any_step_leave_the_proof_true(solve_with, seed):
    case, rng = mixed(seed), np.random.default_rng(seed)
    options = {"shortcuts": seed % 3 > 0}
    alone, news = news_of(case.instance, **case.plugins(), **options)
    heard = [news[each] for each in np.sort(rng.integers(len(news), size=3))]
    if seed % 2:  # the best solution, and no help with its proof
        heard = [replace(news[-1], bound=news[0].bound)]
    script = [each for one in heard for each in [None] * int(rng.geometric(0.15)) + [one]]
    result = solve_with(Script(script), case.instance, **case.plugins(), **options)
    assert (result.status, result.objective) == (alone.status, alone.objective)
    assert result.stopped_by is None


@pytest.mark.parametrize("fault", ["missing", "overloaded"])
def test_a_bound_counts_only_with_a_solution_that_holds(solve_with, fault):
    alone, news = news_of(INSTANCE, shortcuts=False)
    solution = None if fault == "missing" else 0 * news[-1].solution
    false = News(alone.objective - 1, solution, alone.objective - 1, [], {}, True)
    with pytest.warns(RuntimeWarning, match="its solution does not hold"):
        result = solve_with(Script([false, false]), INSTANCE, shortcuts=False)
    assert (result.status, result.objective) == ("optimal", alone.objective)


def test_packings_that_a_lost_worker_had_started_are_still_decided(solve_with):
    first = Script([News(-1, None, 10**9, [], {}, True)])
    alone = solve_with(first, INSTANCE, shortcuts=False)
    keys = {each.key for news in first.told for each in getattr(news, "tries", ())}
    assert keys
    claims = [Try(key, Event.STARTED, 2**40) for key in keys]
    second = Script([News(-1, None, 10**9, claims, {}, True)])
    result = solve_with(second, INSTANCE, shortcuts=False)
    assert (result.status, result.objective) == ("optimal", alone.objective)


def test_a_newcomer_is_told_everything_and_a_silent_worker_loses_its_place(solve_with):
    hello = News(-1, None, 10**9, [], {"nodes": 10**6}, True)
    crew = Script([None, None, hello])
    result = solve_with(crew, INSTANCE, start=[[0], [], [], []], shortcuts=False, time_limit=600)
    welcome = next(each for each in crew.told if isinstance(each, News))
    roster = next(each for each in crew.told if isinstance(each, Roster))
    assert welcome.solution is not None and welcome.value >= INSTANCE.profits[0]
    assert roster.numbers == (0, 1) and roster.seconds < 600
    assert result.stats["nodes"] >= 10**6

    silent = Script([hello])
    solve_with(silent, INSTANCE, replace(TIMING, silence=-1), shortcuts=False)
    assert silent.told == []
