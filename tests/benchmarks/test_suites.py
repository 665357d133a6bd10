import pytest

import bpmkp
from benchmarks.suites import GENERATED, cases, spread

SIZES = {
    "dellamico-like": 2100,
    "dellamico-like-x1000": 2100,
    "fcmkp-large": 270,
    "fcmkp-small": 180,
    "kmkp": 150,
    "quantities": 10,
    "variants": 10,
    "million": 4,
    "everyday": 46,
    "everyday-large": 2,
    "mixed": 2000,
    "ruled": 18,
}


@pytest.mark.parametrize("suite", GENERATED)
def test_every_group_can_be_drawn_at_its_size(suite):
    assert len({case.name for case in GENERATED[suite](None)}) == SIZES[suite]
    for case in GENERATED[suite]([77]):
        instance = case.load()
        assert (case.seed, case.size) == (77, f"{instance.num_items}/{instance.num_knapsacks}")


def test_the_copies_fill_their_knapsacks_twice():
    for case in GENERATED["quantities"]([1]):
        instance = case.load()
        total = instance.weights @ instance.quantities
        assert 2 * instance.capacities.sum() == pytest.approx(total, rel=1e-3)


FILES = {
    "bpplib-hard28/Hard28_BPP13.txt": "2\n10\n6 2\n4 1\n",
    "bpplib-hard28/reference.csv": "instance,lower,upper\nHard28_BPP13.txt,2,3\n",
    "vsbpp-belov1/Belov1_1.txt": "2\n10 3 9\n7 1 5\n2\n6 2\n4 1\n",
    "vsbpp-belov1/reference.csv": "instance,lower,upper\nBelov1_1.txt,14,\n",
    "vsbppc-ekici/Correia_Random_1_1_0_1.txt": "3\n1 50 2 3\n2 60 1\n3 70\n",
    "own/a-10.json": '{"profits": [1.5], "weights": [1], "capacities": [1]}',
    "own/a-9.json": '{"profits": [2], "weights": [1], "capacities": [1]}',
    "own/reference.csv": "instance,lower,upper\na-10,1.5,\n",
    "list.json": '[{"name": "x", "objective": 2, "instance": {"profits": [2], "weights": [1],'
    '"capacities": [1]}}]',
}


@pytest.fixture
def data(tmp_path):
    for name, text in FILES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    return tmp_path


def test_a_reference_of_costs_is_turned_into_objectives(data):
    [case] = cases("bpplib", data)
    assert (case.set, case.name, case.reference) == ("bpplib-hard28", "Hard28_BPP13", (-3, -2))
    assert case.load().quantities.tolist() == [2, 1]
    [case] = cases("vsbpp-belov1", data / "vsbpp-belov1")
    assert case.reference == (None, -14)
    assert bpmkp.verify(case.load(), [[0, 1], [0]], types=[0, 1]) == -14


def test_ekici_s_conflicts_are_pairs_from_zero(data):
    [case] = cases("vsbppc-ekici", data)
    assert (case.load().conflicts, case.reference) == (((0, 1), (0, 2)), None)
    assert case.load().costs.tolist() == [100, 120, 150]


def test_a_damaged_file_is_refused_by_name(data):
    (data / "vsbpp-belov1/Belov1_1.txt").write_text("2\n10 3 9\n7 1 5\n2\n6 2\n")
    with pytest.raises(bpmkp.InputError, match=r"Belov1_1\.txt is not in the format"):
        cases("vsbpp-belov1", data)[0].load()


def test_a_folder_and_a_list_of_json_instances_are_suites(data):
    found = [(case.set, case.name, case.reference) for case in cases("json", data / "own")]
    assert found == [("a", "a-9", None), ("a", "a-10", (1.5, None))]
    [case] = cases("json", data / "list.json")
    assert (case.name, case.reference, case.load().profits.tolist()) == ("x", (2, 2), [2])


def test_a_sample_is_evenly_spread():
    assert spread(range(100), 4) == [12, 37, 62, 87]
    assert spread(range(3), 4) == [0, 1, 2]
    assert len({case.set for case in cases("everyday", sample=20)}) == 10


def test_a_seed_fixes_an_everyday_instance():
    first, again, other = (cases("everyday", seeds=[seed])[0].load() for seed in (1, 1, 2))
    assert first.weights.tolist() == again.weights.tolist() != other.weights.tolist()
