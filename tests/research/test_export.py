"""Other solvers read an exported model, and find our optimum."""

import highspy
import pyscipopt
import pytest

import bpmkp
from bpmkp.assignment.compact import suits_scip
from bpmkp.cli import main
from bpmkp.instance.features import Feature
from bpmkp.problem.scaling import Scaling
from bpmkp.search.subsolver import SUBSOLVERS
from tests.random_cases import mixed
from tests.research.drawn import drawn

SMALL = bpmkp.Instance([9, 8, 6, 5], [4, 4, 3, 3], [8, 3], costs=[1, 0])


def by_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    assert model.getObjectiveSense() == "maximize"
    model.optimize()
    return model.getObjVal() if model.getStatus() == "optimal" else model.getStatus()


def by_highs(path):
    model = highspy.Highs()
    model.silent()
    assert model.readModel(str(path)) == highspy.HighsStatus.kOk
    model.setOptionValue("mip_rel_gap", 0)
    model.run()
    status = model.modelStatusToString(model.getModelStatus()).lower()
    return model.getObjectiveValue() if status == "optimal" else status


def instances(seeds):
    """Those whose numbers are small enough for the solvers' tolerances."""
    for seed in seeds:
        instance = bpmkp.Instance(**drawn(seed).arguments()) if seed % 4 else mixed(seed).instance
        if suits_scip(Scaling.of(instance).typed):
            yield seed, instance


def test_scip_and_highs_find_our_optimum_under_any_keys(tmp_path):
    seen = set()
    for seed, instance in instances(range(90)):
        result, path = bpmkp.solve(instance), tmp_path / f"model.{('mps', 'lp', 'lp')[seed % 3]}"
        bpmkp.export(instance, path)
        expected = "infeasible" if result.objective is None else pytest.approx(result.objective)
        assert (by_scip(path), by_highs(path)) == (expected, expected), seed
        seen |= Scaling.of(instance).typed.features
    assert seen == SUBSOLVERS["compact-model"].features


@pytest.mark.parametrize(("required", "expected"), [(False, 0), (True, "infeasible")])
def test_a_model_in_which_no_item_fits_is_solved_too(tmp_path, required, expected):
    for path in tmp_path / "model.mps", tmp_path / "model.lp":
        bpmkp.export(bpmkp.Instance([1], [5], [4], required=required), path)
        assert (by_scip(path), by_highs(path)) == (expected, expected)


def test_the_variables_are_named_in_the_users_numbering(tmp_path):
    bpmkp.export(SMALL, tmp_path / "model.lp")
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "model.lp"))
    model.optimize()
    chosen = {each.name for each in model.getVars() if model.getVal(each) > 0.5}
    assert chosen == {"x_0_0_0", "x_1_0_0", "x_2_1_0", "y_0_0"}


def test_unlimited_knapsacks_are_listed_only_as_far_as_a_good_plan_pays(tmp_path):
    command = ["export", "examples/pieces.csv", "--capacities", "6000", "--pack"]
    assert main([*command, "--output", str(tmp_path / "model.mps")]) == 0
    best = bpmkp.pack(bpmkp.read("examples/pieces.csv", capacities="6000", pack=True)).cost
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(tmp_path / "model.mps"))
    assert best <= sum(each.name.startswith("y_") for each in model.getVars()) <= 1.2 * best


def test_a_feature_beyond_the_model_is_refused_by_name(tmp_path, monkeypatch):
    model = SUBSOLVERS["compact-model"]
    monkeypatch.setattr(model, "features", model.features - {Feature.COSTS})
    with pytest.raises(bpmkp.InputError, match="export cannot handle costs"):
        bpmkp.export(SMALL, tmp_path / "model.lp")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("instance", "name", "cause"),
    [
        (SMALL, "model.txt", "must end in one of .mps, .lp"),
        (SMALL, "absent/model.lp", "its folder does not exist"),
        ("file.json", "model.lp", "export takes an Instance"),
        (bpmkp.Instance(1, [1] * 2000, [9] * 600), "model.lp", "1,200,000 pairs"),
    ],
)
def test_a_refusal_names_its_cause_and_writes_nothing(tmp_path, instance, name, cause):
    with pytest.raises(bpmkp.InputError, match=cause):
        bpmkp.export(instance, tmp_path / name)
    assert not list(tmp_path.iterdir())
