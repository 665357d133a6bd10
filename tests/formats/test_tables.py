import pytest

from bpmkp import InputError, read
from tests.formats.files import fields, save

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "name,weight,profit,quantity,required\nCafé,1250.5,30,2,yes\nRug,40,-2.25,1,no\n"
EXPECTED = {
    "profits": [30, -2.25],
    "weights": [1250.5, 40],
    "capacities": [5],
    "quantities": [2, 1],
    "required": [True, False],
    "item_names": ["Café", "Rug"],
}
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "decimal commas": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "thousands points": GERMAN.replace("1250", "1.250"),
    "thousands spaces": GERMAN.replace("1250", "1\u202f250"),
    "thousands commas": CLEAN.replace("1250.5", '"1,250.50"'),
    "thousands apostrophes": CLEAN.replace("1250", "1’250"),
    "dollars": CLEAN.replace("30", "$30.00").replace("-2.25", "-$2.25"),
    "euros": GERMAN.replace("30", "30,00 €").replace("-2,25", "−2,25 EUR"),
    "accounting": CLEAN.replace("-2.25", "$ (2.25)"),
    "units in cells": CLEAN.replace("40", "40 kg"),
    "exponent": CLEAN.replace("40", "4.0E+01"),
    "full width": CLEAN.replace("40", "４０").replace("weight", "weight（kg）"),
    "letter case": CLEAN.replace("weight", "WEIGHT")
    .replace("profit", "Value")
    .replace("yes", "YES"),
    "spaces": CLEAN.replace(",", " , "),
    "spaces beside quotes": CLEAN.replace("Rug,", ' "Rug" ,'),
    "units in header": CLEAN.replace("weight", "Weight (kg)").replace("profit", "profit_eur"),
    "units in words": CLEAN.replace("weight", "Weight in kg").replace("profit", "ProfitUSD"),
    "row of units": CLEAN.replace("required\n", "required\n,[kg],€,,\n"),
    "title": "Weight\nLoads for Monday; by weight, roughly\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n,,,,\n\n# remark\n"),
    "extra columns": "".join(f",zip,{line},note\n" for line in CLEAN.splitlines()),
    "x and blanks": CLEAN.replace("yes", "x").replace(",1,no", ""),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old line ends": CLEAN.replace("\n", "\r"),
}


def items(folder, content, name="items.csv", **choices):
    return fields(read(save(folder, content, name), capacities=[5], **choices))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("name", ["items.csv", "items.txt"])
def test_each_form_reads_as_the_clean_file(tmp_path, form, name):
    assert items(tmp_path, FORMS[form], name) == EXPECTED


def test_a_code_page_is_assumed_aloud_or_named(tmp_path):
    with pytest.warns(UserWarning, match="--encoding"):
        assert items(tmp_path, CLEAN.replace("30", "€30").encode("cp1252")) == EXPECTED
    russian = CLEAN.replace("Café", "Стол").encode("cp1251")
    assert items(tmp_path, russian, encoding="cp1251")["item_names"][0] == "Стол"


def test_a_stray_byte_does_not_spoil_the_rest_of_utf8(tmp_path):
    content = CLEAN.replace("Rug", "Стол?").encode().replace(b"?", b"\xe9")
    with pytest.warns(UserWarning, match="not UTF-8"):
        assert items(tmp_path, content)["item_names"] == ["Café", "Столé"]


@pytest.mark.parametrize(
    ("content", "point", "comma"),
    [
        ('weight,profit\n"1,250",1\n', 1250, 1.25),
        ("weight;profit\n1,250;1\n", 1250, 1.25),
        ("weight;profit\n1.250;1\n", 1.25, 1250),
        ("weight,profit\n1.250,1\n980,1\n", 1.25, 1250),
    ],
)
def test_an_ambiguous_mark_is_left_to_the_user(tmp_path, content, point, comma):
    with pytest.raises(InputError, match=r"row 2, column 'weight'.*--decimal"):
        items(tmp_path, content)
    assert items(tmp_path, content, decimal="point")["weights"][0] == point
    assert items(tmp_path, content, decimal="comma")["weights"][0] == comma


@pytest.mark.parametrize(
    ("content", "weight"),
    [
        ("weight;profit\n1,250;2,5\n", 1.25),
        ("weight;profit\n1,250;2.5\n", 1250),
        ("weight;profit\n1.250;1\n0,5;1\n", 1250),
        ("weight;profit\n0,250;1\n", 0.25),
        ("weight;profit\n1,250,000;1\n", 1250000),
        ("weight,profit\n1.250,1\n2.000,1\n", 1.25),
        ("weight,profit\n1.125,1\n2,1\n", 1.125),
    ],
)
def test_other_cells_settle_the_mark(tmp_path, content, weight):
    assert items(tmp_path, content)["weights"][0] == weight


@pytest.mark.parametrize("last", ["Total,9,12", "Summe:,1,1", ",9,12", ",20,31", "Yhteensä,9,12"])
def test_a_total_is_left_to_the_user(tmp_path, last):
    content = f"name,weight,profit\na,2,3\nb,3,4\nc,4,5\n{last}\n"
    with pytest.raises(InputError, match=r"row 5.*--totals skip"):
        items(tmp_path, content)
    assert items(tmp_path, content, totals="skip")["weights"] == [2, 3, 4]
    assert len(items(tmp_path, content, totals="keep")["weights"]) == 4


def test_a_chance_sum_is_no_total(tmp_path):
    assert items(tmp_path, "name,weight,profit\na,1,1\nb,2,2\nc,3,3\n")["weights"] == [1, 2, 3]


def test_the_user_can_name_the_columns(tmp_path):
    content = CLEAN.replace("weight", "Masse (kg)").replace("profit", "Erlös")
    assert items(tmp_path, content, columns={"weight": "masse", "profit": "Erlös"}) == EXPECTED


def test_without_profits_it_fills_by_weight_and_says_so(tmp_path):
    with pytest.warns(UserWarning, match="filled by weight"):
        assert items(tmp_path, "weight\n1,5\n2\n")["profits"] == [1.5, 2]
    assert items(tmp_path, CLEAN, columns={"profit": ""})["profits"] == EXPECTED["weights"]


def test_a_misspelt_header_is_pointed_out(tmp_path):
    with pytest.warns(UserWarning, match="--column quantity=Quantiy"):
        assert "quantities" not in items(tmp_path, CLEAN.replace("quantity", "Quantiy"))


def test_knapsacks_come_from_a_table_of_their_own(tmp_path):
    trucks = save(tmp_path, "Truck;Capacity;Cost;Cardinality\nA;1.000,5;0;3\nB;7;2;\n", "t.csv")
    assert fields(read(save(tmp_path, CLEAN), knapsacks=trucks)) == EXPECTED | {
        "capacities": [1000.5, 7],
        "costs": [0, 2],
        "cardinalities": [3, None],
        "knapsack_names": ["A", "B"],
    }


@pytest.mark.parametrize(
    ("trucks", "message"),
    [
        ("capacity (l)\n3\n", r"t.csv, column 'capacity \(l\)': is in l, but .* in kg"),
        ("capacity\n3\n-1\n", "t.csv, row 3, column 'capacity': the capacity is -1"),
        ("room for\n3\n", "t.csv: there is no column 'capacity'"),
    ],
)
def test_an_error_in_the_knapsacks_names_their_file(tmp_path, trucks, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, FORMS["row of units"]), knapsacks=save(tmp_path, trucks, "t.csv"))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("40", "", "row 3, column 'weight': is empty"),
        ("40", "-40", "row 3, column 'weight': the weight is -40"),
        *(
            ("40", cell, "row 3, column 'weight'.* is not a number")
            for cell in ("40k", "4 0", "40%", "1.2.3", "nan", "#N/A", "4-5", "1/2", "4²", "4 (2)")
        ),
        ("40", '"4,5"', "row 3, column 'weight': '4,5' has another decimal mark"),
        ("40", "40,5", "row 3: has 6 cells"),
        ("30,2,yes\nRug,40,-2.25", "$30,2,yes\nRug,40,€2", r"row 3.* is in €, but .* in \$"),
        (",1,no", ",1.5,no", "row 3, column 'quantity': .* give a whole number"),
        ("no\n", "maybe\n", "row 3, column 'required': 'maybe' is unclear"),
        ("yes", '"yes', "row 2: a cell does not end"),
        ("weight", "Paino", "no column 'weight' among 'name', 'Paino'.*--column weight=Paino"),
        ("quantity", "value", "row 1: both 'profit' and 'value'"),
    ],
)
def test_an_error_names_the_file_the_row_the_column_and_the_cause(tmp_path, old, new, message):
    with pytest.raises(InputError, match=f"items.csv.*{message}"):
        items(tmp_path, CLEAN.replace(old, new))
