"""Every name and attribute of the release's reference for plug-ins, in use.

The plug-ins assert inside a solve, whose caller gets their exceptions.
"""

import itertools
import math

import numpy as np
import pytest

import bpmkp
from bpmkp import plugins

NAMES = """ASSIGNMENTS ITEMS KNAPSACKS PAIRS UNPACKED Answer Choice Deadline Diving Feature Floats
Improver Ints LoadSearch Loading Plan Priced Problem ProblemHeuristic Search Stage TableSearch
TypedProblem TypedSearch Verdict bounded_knapsack greedy_plan lagrangian pooled_optimum ratio_order
solve_linear standard_form top_up unpacked"""
SMALL = [9, 8, 6, 5], [4, 4, 3, 3], [8, 3]


def branching():
    """An instance whose LP is fractional, and its optimum."""
    return bpmkp.generate("fk", items=24, knapsacks=8, seed=3, correlation="weak"), 6675


def with_search(instance, use):
    """Call `use` with a search of the instance, as a heuristic that runs alone gets it."""
    calls = []

    class Using(plugins.ProblemHeuristic):
        features = frozenset(plugins.Feature)

        def assign(self, search):
            calls.append(use(search))

    found = Using().find(instance)
    assert calls
    return found


def test_the_names_are_exported():
    assert set(NAMES.split()) <= set(plugins.__all__) & set(dir(plugins))
    assert issubclass(plugins.ProblemHeuristic, bpmkp.Heuristic)
    assert {"COSTS", "CARDINALITIES", "REQUIRED", "RULE", "COUNTS"} <= set(
        plugins.Feature.__members__
    )
    assert len({plugins.ITEMS, plugins.KNAPSACKS, plugins.ASSIGNMENTS, plugins.PAIRS}) == 4


def test_a_problem_and_its_search():
    instance = bpmkp.Instance(*SMALL, costs=[1, 2], cardinalities=[1, 1], required=[0, 0, 1, 0])

    def use(search):
        problem, feature = search.problem, plugins.Feature
        assert isinstance(problem, plugins.Problem)
        assert isinstance(search.deadline, plugins.Deadline) and search.deadline.check() is None
        assert (problem.num_items, problem.num_knapsacks) == (4, 2)
        for name in ("profits", "weights", "required"):
            assert list(getattr(problem, name)) == list(getattr(instance, name)[problem.item_ids])
        for name in ("capacities", "costs"):
            assert list(getattr(problem, name)) == list(
                getattr(instance, name)[problem.knapsack_ids]
            )
        assert list(problem.cardinalities) == list(problem.most_items) == [1, 1]
        assert {feature.COSTS, feature.CARDINALITIES, feature.REQUIRED} <= problem.features
        assignment = plugins.unpacked(4)
        assert list(assignment) == [plugins.UNPACKED] * 4 and not search.offer(assignment)
        assignment[problem.weights.argmax()] = problem.capacities.argmax()
        assignment[problem.required] = problem.capacities.argmin()
        assert sorted(problem.loads(assignment)) == [3, 4]
        assert list(problem.counts(assignment)) == [1, 1] and problem.value(assignment) == 12
        assert search.offer(assignment) and not search.offer(assignment)
        assert np.random.default_rng(search.seed()).random() < 1
        search.tighten(12)
        assert search.typed.closed

    assert with_search(instance, use) == [[0], [2]]


def test_kernels_and_relaxations():
    def use(search):
        problem, deadline, check = search.problem, search.deadline, search.deadline.check
        profits, weights = np.array([5, 9, 0, 8]), np.array([3, 4, 1, 5])
        assert list(plugins.ratio_order(profits, weights, check)) == [1, 0, 3]
        chosen, bound = plugins.bounded_knapsack(profits, weights, 9, None, check)
        assert profits[chosen].sum() == bound == 17
        pooled = plugins.pooled_optimum(problem, deadline, 10**6)
        assert problem.profits[pooled.items].sum() == pooled.bound == 23
        linear = plugins.solve_linear(problem, deadline)
        assert problem.value(linear.assignment) <= 23 <= linear.bound
        assert len(plugins.lagrangian(problem).knapsack_gains) == 2
        assert 0 < problem.value(plugins.top_up(problem, plugins.unpacked(4), deadline)) <= 23
        part = plugins.standard_form(search)
        assert list(part.problem.capacities) == [3, 8]
        standard = part.problem
        loading = plugins.Loading(standard.profits, standard.weights, standard.capacities, check)
        loading.fill()
        loading.rearrange()
        loading.interchange(1000)
        loading.replace(1000)
        assert search.offer(part.restore(loading.assignment))

    instance = bpmkp.Instance(*SMALL)
    assert 0 < bpmkp.verify(instance, with_search(instance, use)) <= 23


def test_a_typed_problem_and_the_rounds_of_local_search():
    volume = {"volume": {"weights": [5, 5, 1, 2], "capacities": [7, 2]}}
    instance = bpmkp.Instance(*SMALL, quantities=[2, 1, 1, 1], counts=[2, 1], resources=volume)

    def use(search):
        search = search.typed
        problem = search.problem
        assert isinstance(problem, plugins.TypedProblem)
        assert (problem.num_items, problem.num_types, problem.num_resources) == (4, 2, 2)
        items, types = np.argsort(problem.item_ids), np.argsort(problem.knapsack_ids)
        assert problem.profits[:, items].tolist() == [[9, 8, 6, 5]]
        assert problem.uses[:, items].tolist() == [[[4, 5], [4, 5], [3, 1], [3, 2]]]
        assert problem.capacities[types].tolist() == [[8, 7], [3, 2]]
        assert problem.quantities[items].tolist() == [2, 1, 1, 1]
        assert problem.counts[types].tolist() == [2, 1]
        assert not problem.required.any() and not problem.costs.any()
        assert plugins.Feature.COUNTS in problem.features
        loads = [(types[0], [items[0]], 2), (types[1], [items[3]], 1)]
        plan = plugins.Plan.of(loads)
        assert sorted((kind, list(held), times) for kind, held, times in plan) == sorted(loads)
        assert problem.is_solution(plan) and problem.value(plan) == 23
        assert not problem.is_solution(plugins.Plan.of([(types[0], items[:2], 1)]))
        assert search.offer(plan) and problem.value(search.incumbent) == 23
        assert not search.closed and not list(search.hints)
        assert problem.is_solution(plugins.greedy_plan(problem, search.deadline))
        improver = plugins.Improver(search)
        improver.consider(plan)
        assert improver.anneal(1, heat=1, start=None) in (True, False)
        improver.squeeze(1, start=None)
        assert improver.rounds_for(10) >= 1 and improver.spent >= 0
        assert improver.copies >= 0 and not improver.lacks_items

    assert 23 <= bpmkp.solve(instance, start=with_search(instance, use)).objective == 29


class ByLoadSearch(bpmkp.Pricer):
    """Prices each type by the compiled search, under a rule and a penalty of its own."""

    calls = 0

    def allows(self, knapsack, items):
        return len(items) <= 2

    def penalty(self, knapsack, items):
        return 1

    def price(self, subproblem, values, floors, effort):
        self.calls += 1
        assert subproblem.has_rule and subproblem.has_penalty and subproblem.variant is not None
        rows = np.broadcast_to(values, (subproblem.num_types, subproblem.num_items))
        kinds = range(subproblem.num_types)
        return [self.best(subproblem, kind, rows[kind].copy(), floors[kind]) for kind in kinds]

    def best(self, problem, kind, values, floor):
        def penalty(load):
            charge = problem.penalty(kind, np.array(load))
            return math.inf if charge is None else charge

        conflicts = problem.conflicts
        search = plugins.LoadSearch(
            problem.uses_in(kind),
            problem.capacities[kind],
            problem.most_copies(kind),
            self.deadline.check,
            conflicts=None if conflicts is None else (conflicts.slots, conflicts.bits),
            categories=problem.categories,
        )
        patterns, bound = search.best(
            values,
            floor,
            10**9,
            2,
            allows=lambda load: bool(problem.allows(kind, np.array(load))),
            penalty=penalty,
        )
        return plugins.Priced(patterns, bound, search.steps / 10**5)


def test_a_pricer_by_the_search_for_one_type():
    pricer = ByLoadSearch()
    instance = bpmkp.Instance(*SMALL, conflicts=[[0, 1]], categories=["a", None, "b", "b"])
    result = bpmkp.solve(instance, pricer=pricer, shortcuts=False)
    assert (result.status, result.objective) == ("optimal", 17) and pricer.calls


def test_a_pricer_by_the_search_from_one_table():
    class ByTable(bpmkp.Pricer):
        calls = 0

        def price(self, subproblem, values, floors, effort):
            if len(values) > 1 or not plugins.TableSearch.suits(subproblem):
                return super().price(subproblem, values, floors, effort)
            self.calls += 1
            table = plugins.TableSearch(subproblem, self.deadline.check)
            found = table.best(values[0], floors, effort)
            return [plugins.Priced([best] if best else [], *rest) for best, *rest in found]

    pricer, (instance, optimum) = ByTable(), branching()
    assert bpmkp.solve(instance, pricer=pricer, shortcuts=False).objective == optimum
    assert pricer.calls


def test_a_brancher_sees_the_node_and_learns():
    class Looking(bpmkp.Brancher):
        branches_on = frozenset({plugins.ITEMS, plugins.KNAPSACKS})
        needs_aggregate = True

        def __init__(self):
            self.chosen, self.observed, self.knapsacks = set(), set(), set()

        def choose(self, candidates):
            first = candidates[0]
            assert self.node.search.problem.num_items <= 24 and first.other is None
            assert not any(math.isnan(self.node.loss(first, value)) for value in (0, 1))
            for column in self.node.columns:
                assert column.value > 0 and set(column.items) <= set(range(24))
                self.knapsacks.add(column.knapsack)
            self.chosen.add(first.variable)
            return first

        def observe(self, variable, distance, loss):
            assert abs(distance) <= 1 and math.isfinite(loss)
            self.observed.add(variable)

    brancher, (instance, optimum) = Looking(), branching()
    result = bpmkp.solve(instance, brancher=brancher, method="bp-mkp", shortcuts=False)
    assert result.objective == optimum and brancher.chosen & brancher.observed
    assert {None} < brancher.knapsacks <= {None, *range(8)}


def test_a_dive_cannot_spoil_the_proof():
    class Dive(plugins.ProblemHeuristic):
        dives = 0

        def assign(self, search):
            if self.node is not None:
                with self.node.diving() as lp:
                    if lp is not None and lp.solve(50):
                        self.dive(lp)

        def dive(self, lp):
            assert isinstance(lp, plugins.Diving) and len(lp.item_variables)
            self.dives += 1
            lp.fix(lp.knapsack_variables, np.ceil(lp.values(lp.knapsack_variables)))
            used = lp.columns()
            lp.hold(max(used, key=used.get), 1)
            if lp.solve(3):
                lp.offer_best_rest(5)
                lp.fix(lp.item_variables, np.floor(lp.values(lp.item_variables)))
                lp.offer_choice(5)

    dive, (instance, optimum) = Dive(), branching()
    assert bpmkp.solve(instance, heuristics=[dive], shortcuts=False).objective == optimum
    assert dive.dives


def test_a_conshdlr_enforces_a_choice():
    class ByTryingAll(bpmkp.Conshdlr):
        calls = 0

        def enforce(self, choice):
            self.calls += 1
            problem = choice.search.problem
            assert isinstance(choice, plugins.Choice) and choice.effort > 0
            assert choice.value == problem.profits[choice.items].sum()
            for homes in itertools.product(choice.knapsacks, repeat=len(choice.items)):
                assignment = plugins.unpacked(problem.num_items)
                assignment[choice.items] = homes
                if choice.search.offer(assignment):
                    return
            items = dict.fromkeys(choice.items.tolist(), 1)
            cut = bpmkp.Cut(items, len(items) - 1, {0: 0})
            assert cut.knapsacks == {0: 0}
            yield cut

    handler, instance = ByTryingAll(), bpmkp.generate("fk", items=12, knapsacks=2, seed=3)
    result = bpmkp.solve(instance, constraints=[handler], method="bp-mkp", shortcuts=False)
    assert (result.status, result.objective) == ("optimal", 4523) and handler.calls


class TryingAll(plugins.Stage):
    calls = 0

    def pack(self, problem, effort, seed, deadline):
        self.calls += 1
        deadline.check()
        for homes in itertools.product(range(problem.num_knapsacks), repeat=problem.num_items):
            assignment = np.array(homes, dtype=np.int64)
            if (problem.loads(assignment) <= problem.capacities).all():
                return plugins.Answer(plugins.Verdict.FITS, assignment)
        return plugins.Answer(plugins.Verdict.DOES_NOT_FIT)


def test_a_stage_goes_before_the_packers_own():
    stage, instance = TryingAll(), bpmkp.generate("fk", items=12, knapsacks=2, seed=3)
    assert bpmkp.solve(instance, stages=[stage], shortcuts=False).objective == 4523
    assert stage.calls and not plugins.Stage.features
    answer = plugins.Answer(plugins.Verdict.UNDECIDED)
    assert (answer.verdict, answer.assignment) == (plugins.Verdict.UNDECIDED, None)


def test_an_invalid_packing_of_a_stage_is_refused():
    class AllInOne(plugins.Stage):
        def pack(self, problem, effort, seed, deadline):
            return plugins.Answer(plugins.Verdict.FITS, np.zeros(problem.num_items, np.int64))

    instance = bpmkp.generate("fk", items=12, knapsacks=2, seed=3)
    with pytest.raises(bpmkp.InvalidSolution):
        bpmkp.solve(instance, stages=[AllInOne()], shortcuts=False)
