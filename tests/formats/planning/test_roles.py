import pytest

from bpmkp import InputError
from bpmkp.formats.tables.vocabulary import sections

ITEMS = "Parcel,Weight,Value|A,6,10|B,7,20"


@pytest.mark.parametrize(
    ("items", "knapsacks"),
    [
        ("SKU;Unit Wt.;Margin;Pcs;Must go", "Vehicle;Max. payload;No. of vehicles;Hire cost"),
        ("Teil;Stückgewicht;Warenwert;Stückzahl;Pflicht", "LKW;Nutzlast;Anzahl LKW;Fixkosten"),
        ("Désignation;Poids brut;Valeur;Qté;Obligatoire", "Camion;Charge utile;Nombre;Coût"),
        (
            "Nombre;Peso bruto;Beneficio;Uds.;Obligatorio",
            "Camión;Carga máxima;Nº de camiones;Coste",
        ),
        ("Articolo;Peso lordo;Valore;Q.tà;Obbligatorio", "Mezzo;Portata;Quantità;Costo fisso"),
        ("Produto;Peso líquido;Lucro;Qtde;Obrigatório", "Veículo;Capacidade;Quantidade;Custo"),
        ("Artikel;Brutogewicht;Waarde;Aantal;Verplicht", "Voertuig;Laadvermogen;Aantal;Kosten"),
        (
            "itemId;grossWeight;orderValue;orderQty;isRequired",
            "truckId;maxWeight;numTrucks;tripCost",
        ),
    ],
)
def test_headers_are_known_in_seven_languages(read, items, knapsacks):
    assert read(f"{items}|A;6;10;2;x", f"{knapsacks}|Van;20;3;5") == {
        "profits": [10],
        "weights": [6],
        "capacities": [20],
        "costs": [5],
        "quantities": [2],
        "required": [True],
        "item_names": ["A"],
        "knapsack_names": ["Van"],
        "counts": [3],
        "warnings": "",
    }


@pytest.mark.parametrize("role", ["profit", "quantity"])
def test_every_word_of_the_vocabulary_gives_its_role(read, role):
    key = {"profit": "profits", "quantity": "quantities"}[role]
    for word in sections("role")[role].places:
        assert read(f"weight,{word.upper()}|6,4", capacities=[9])[key] == [4], word


@pytest.mark.parametrize(
    ("columns", "counts"),
    [
        ("Qty|9,2|9,", [2, 1]),
        ("Count|9,unlimited|9,0", [None, 0]),
        ("Available|9,3|9,1", [3, 1]),
        ("Available|9,yes|9,no|9,", [1, 0, 1]),
        ("Available|9,x|9,", [1, 0]),
        ("Qty,In service|9,4,no|9,2,yes", [0, 2]),
        ("Trucks available|9,2|9,5", [2, 5]),
        ("Qty|9,1|9,1", None),
        ("Truck no.|9,2|9,5", None),
        ("No. of axles|9,2|9,5", None),
    ],
)
def test_knapsacks_have_counts_and_may_be_unavailable(read, columns, counts):
    assert read(ITEMS, f"Capacity,{columns}").get("counts") == counts


@pytest.mark.parametrize(
    ("name", "header"),
    [
        ("Parcel", "Max parcels"),
        ("Job", "Capacity (pcs)"),
        ("Keg", "Max kegs"),
        ("Pallet", "Pallet spaces"),
    ],
)
def test_a_limit_on_the_rows_is_a_cardinality(read, name, header):
    found = read(f"{name},Weight,Value|A,6,10", f"Payload,{header}|20,3")
    assert (found["capacities"], found["cardinalities"]) == ([20], [3])


def test_an_orders_cartons_are_no_copies_of_it(read):
    found = read("Order,Weight,Value,No. of cartons|A,6,10,3", capacities=[9])
    assert "quantities" not in found and "'No. of cartons' is not used" in found["warnings"]
    assert read("Carton,Weight,Value,No. of cartons|A,6,10,3", capacities=[9])["quantities"] == [3]


def test_a_header_whose_cells_do_not_fit_its_role_is_a_mere_note(read):
    found = read(
        "Name,Weight,Value,Count,Size,Must|A,6,1,Dracula,XL,see Bob", "Capacity,Size|9,big"
    )
    assert found.keys() == {"profits", "weights", "capacities", "item_names", "warnings"}


@pytest.mark.parametrize(
    ("header", "cell", "cure"),
    [
        ("Fragile", "yes", "--categories Fragile"),
        ("Home", "van; lorry", "--allowed Home"),
        ("Body", "chilled", "--allowed Body"),
        ("Noise", "4", "--resource 'noise=Noise,Max noise'"),
        ("Net weight", "5", "--column 'weight=Net weight'"),
        ("Cost", "5", "subtract"),
        ("No.", "5", "--column quantity=No."),
        ("Pcs", "2x", "cannot be read"),
        ("Kerf", "3|B,7,20,4", "--spacing"),
    ],
)
def test_an_unused_column_that_may_matter_is_warned_of_until_it_is_ignored(
    read, header, cell, cure
):
    items = f"Parcel,Weight,Value,{header}|A,6,10,{cell}"
    knapsacks = "Truck,Capacity,Body,Max noise|Van,9,chilled,5|Lorry,9,dry,5"
    warning = read(items, knapsacks)["warnings"].splitlines()[0]
    assert f"{header!r} is not used" in warning and cure in warning
    assert read(items, knapsacks, ignore=[header, "Max noise"])["warnings"] == ""


@pytest.mark.parametrize("column", ["Number|9,3|8,5", "Qty|9,two", "Status|9,OK|9,In repair"])
def test_a_column_that_may_count_the_knapsacks_is_never_passed_over(read, column):
    assert "is not used" in read(ITEMS, f"Capacity,{column}")["warnings"]


def test_the_unit_of_a_quantity_is_not_that_of_the_weight(read):
    found = read("Qty,Unit,Weight,Value|2,t,5,1", capacities=[9])
    assert found["weights"] == [5] and "'Unit' is not used" in found["warnings"]


def test_notes_and_identifiers_get_no_warning(read):
    items = "#,Name,Weight,Value,Town,Zip,Order no.,Due|1,A,6,10,Ulm,89073,17,2027-01-05"
    assert read(items, capacities=[9])["warnings"] == ""


def test_a_profit_that_is_guessed_from_one_word_is_told(read):
    items = "Name,Weight,Insured value|A,6,10"
    assert "--column 'profit=Insured value'" in read(items, capacities=[9])["warnings"]
    assert read(items, capacities=[9], columns={"profit": "Insured value"})["warnings"] == ""
    assert read(items, capacities=[9], columns={"profit": ""})["profits"] == [6]


def test_pack_reads_no_profits_and_misses_none(read):
    assert read("Name,Weight,Value|A,6,unknown", capacities=[9], pack=True)["warnings"] == ""


def test_one_message_names_all_that_is_missing_with_the_candidates(read):
    with pytest.raises(InputError) as error:
        read("Nimi,Paino,Arvo|A,6,10", "Auto,Kantavuus|Van,20")
    assert "no column 'weight' or 'profit'" in str(error.value)
    assert "knapsacks.csv: there is no column 'capacity'" in str(error.value)
    flags = "--column weight=Paino --column profit=Arvo --column capacity=Kantavuus"
    assert str(error.value).endswith(flags)
