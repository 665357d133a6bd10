import pytest

import bpmkp
from bpmkp import InputError

PARTS = "Part,Length (mm),Qty|Rail,2000,2"
BY_POSITION = {"no_header": True, "columns": {"weight": "2", "quantity": "3"}}


@pytest.mark.parametrize(
    ("stock", "choices", "capacities", "costs"),
    [
        ("Length (m),Trim (mm)|6,20|4,", {}, [5980, 4000], None),
        ("Length (mm),Trim left,Trim right|6000,5,10|10,5,10", {}, [5985, 0], None),
        (
            "Length (m),Price|6,9|4,7",
            {"trim": "1cm", "least_material": True},
            [5990, 3990],
            [6000, 4000],
        ),
        ("Length (ft),Price ($/ft)|10,2", {"trim": '1/2"'}, [3035.3], [20]),
        ("Length (mm),Price (€/m)|6000,5", {"trim": 10}, [5990], [30]),
    ],
)
def test_a_trim_shortens_the_stock_but_is_paid_for(read, stock, choices, capacities, costs):
    found = read(PARTS, stock, pack=True, **choices)
    assert (found["capacities"], found.get("costs"), found["warnings"]) == (capacities, costs, "")


def test_a_trim_and_the_least_material_apply_to_json_too(tmp_path):
    (tmp_path / "a.json").write_text('{"weights": [4], "capacities": [9, 5.5]}')
    instance = bpmkp.read(tmp_path / "a.json", pack=True, trim=1, least_material=True)
    assert (instance.capacities.tolist(), instance.costs.tolist()) == ([8, 4.5], [9, 5.5])
    assert bpmkp.pack(bpmkp.Instance(0, [4], [9, 5]), least_material=True).cost == 5


def test_a_negative_trim_is_refused(read):
    with pytest.raises(InputError, match="--trim: a trim must not be negative"):
        read(PARTS, capacities=[9], trim="-1")


def test_a_loss_goes_to_the_measure_of_its_unit_and_is_else_warned_of(read):
    tables = "Weight (kg),Duration (min),Value|1,2,1", "Payload (kg),Hours|10,1"
    assert read(*tables, spacing="5min")["weights"] == [2]
    assert "is lost from 'Weight (kg)'" in read(*tables, spacing=5)["warnings"]


def test_each_item_goes_into_the_stock_size_of_its_row(read):
    found = read("Length,Stock length|2,6|3,4|1,6", pack=True)
    assert (found["capacities"], found["counts"]) == ([6, 4], [None, None])
    assert found["allowed"] == [[0], [1], [0]] and "several sizes" in found["warnings"]


def test_headings_of_sections_are_named_and_can_be_materials(read):
    items = "Part,Length,Qty|Oak,,|leg,7,4|Pine|slat,5,6|rail,4,1"
    assert "--by section" in read(items, capacities=[9], pack=True)["warnings"]
    found = read(items, capacities=[9], pack=True, by="section")
    assert (found["categories"], found["warnings"]) == (["Oak", "Pine", "Pine"], "")


@pytest.mark.parametrize("items", ["Part,Length|leg,|slat,5", "Order no.,Length|17,5|18,"])
def test_a_forgotten_length_is_no_heading_and_no_empty_form(read, items):
    with pytest.raises(InputError, match="is empty"):
        read(items, capacities=[9])


def test_data_above_the_header_is_warned_of(read):
    found = read("leg,7|Part,Length|slat,5", capacities=[9], pack=True)
    assert "row 1: looks like data" in found["warnings"]


@pytest.mark.parametrize(
    ("items", "choices"),
    [
        ("rail,2400,3|post,1100,5", BY_POSITION),
        ("rail 2400 3|post 1100 5", BY_POSITION),
        ("```csv|Part,Length,Qty|---,---,---|rail,2400,3|post,1100,5|```", {}),
        ("Part Length Qty|rail 2400 3|post 1100 5", {}),
        ("Part   Note     Length  Qty|-----  -------  ------  ---|rail   see Bob    2400    3|"
         "post              1100    5", {}),
        ("┌──────┬────────┬─────┐|│ Part │ Length │ Qty │|├──────┼────────┼─────┤|"
         "│ rail │ 2400   │ 3   │|│ post │ 1100   │ 5   │|└──────┴────────┴─────┘", {}),
        ("Nazwa;Długość w mm;Ilość (szt.)|rail;2400;3|post;1100;5", {}),
        ("Наименование;Длина детали (мм);Количество, шт|rail;2400;3|post;1100;5", {}),
    ],
)  # fmt: skip
def test_a_cutting_list_is_read_as_it_is_pasted(read, items, choices):
    found = read(items, capacities=[6000], pack=True, strict=True, **choices)
    assert (found["weights"], found["quantities"]) == ([2400, 1100], [3, 5])
    assert found["item_names"] == ["rail", "post"]


@pytest.mark.parametrize(
    "unit", ["x1000 kg", "×1,000 kg", "10³ kg", "10^3 kg", "kg x 1000", "1e3 kg", "Mg"]
)
def test_a_factor_beside_the_unit_is_applied(read, unit):
    found = read(f"Weight ({unit});Qty (x100)|5;2", capacities="2000kg", pack=True, strict=True)
    assert (found["capacities"], found["quantities"]) == ([2], [200])


@pytest.mark.parametrize(
    ("items", "cure"),
    [
        ("Length,No. zork|5,12|6,4", "--column 'quantity=No. zork'"),
        ("Length,Qty #1|5,120|6,4", "--column 'quantity=Qty #1'"),
        ("Length,Zork|5,Steel|6,Steel|7,Brass", "--by Zork"),
    ],
)
def test_an_unknown_header_is_warned_of_by_what_its_cells_look_like(read, items, cure):
    assert cure in read(items, capacities=[9], pack=True)["warnings"]


def test_the_number_off_is_the_quantity(read):
    assert read("Length,No. off|5,12", capacities=[9], pack=True, strict=True)["quantities"] == [12]
