import re
from fractions import Fraction

import pytest

from bpmkp import InputError


@pytest.mark.parametrize(
    ("items", "capacities", "weights", "expected"),
    [
        ("Weight (t)|0.6", "1500kg", [0.6], [1.5]),
        ("Weight|2 t|500 kg|1 lb", "3t", [2000, 500, 0.45359237], [3000]),
        ("Weight|1 lb|1 kg", "3kg", [0.45359237, 1], [3]),
        ("Weight (kg)|2 t|7", "9", [2000, 7], [9]),
        ("Weight|2 lb 4 oz", "3lb", [36], [48]),
        ("Length / mm|900", "8ft,2.4m", [900], [2438.4, 2400]),
        ('Length|30 1/2"|17¾ in|5/8"', "8'", [30.5, 17.75, 0.625], [96]),
        ("Length|5' 6\"|5'-6 1/2\"|6 ft", "2x7' 6\"", [66, 66.5, 72], [90]),
        ("Length (ft)|5' 6\"|4", "12", [5.5, 4], [12]),
        ("Length (ft)|5' 4\"|4", "12", [64, 48], [144]),
        ("Size|4.7 GB|700 MB", "1TB", [4700, 700], [10**6]),
        ("Memory (MB)|4096", "16GB", [4096], [16384]),
        ("Memory|512Mi|1Gi", "2GiB", [512, 1024], [2048]),
        ("cpu|500m|2", "4", [0.5, 2], [4]),
        ("Duration|1:30|0:20", "8h", [90, 20], [480]),
        ("Duration|1h30|45 min|2 h", "08:00", [90, 45, 120], [480]),
        ("Duration (h)|1:20", "8", [80], [480]),
        ("Duration (mm:ss)|3:45", "74", [3.75], [74]),
        ("Duration|3:45|1:02:10", "2h", [225, 3730], [7200]),
        ("Duration (min)|30", "480m", [30], [480]),
        ("Weight,Unit|2,t|500,kg", "1t", [2000, 500], [1000]),
        ("Gewicht;Länge|kg;mm|2;3", "1m", [3], [1000]),
        ("Cost (k€)|30", "€1.2m", [30], [1200]),
    ],
)
def test_capacities_are_converted_into_the_items_unit(read, items, capacities, weights, expected):
    found = read(items, capacities=capacities)
    assert (found["weights"], found["capacities"]) == (weights, expected)


@pytest.mark.parametrize("kilograms", [1, 7, 999, 1000, 45359])
def test_a_capacity_without_an_end_of_decimals_admits_exactly_the_same_loads(read, kilograms):
    (capacity,) = read("Weight (lb)|0.25|3", capacities=f"{kilograms}kg")["capacities"]
    exact, rounded = kilograms / Fraction("0.45359237"), Fraction(str(capacity))
    assert rounded <= exact < rounded + Fraction(1, 100)


@pytest.mark.parametrize(
    ("items", "spacing", "expected"),
    [
        ("Length (m)|2", "3mm", ([2], [6], 0.003)),
        ("Length (in)|2", '1/8"', ([2], [6], 0.125)),
        ("Length (in)|2", "3mm", ([50.8], [152.4], 3)),
        ("Length (ft)|2", "1/8in", ([24], [72], 0.125)),
        ("Length (m),Kerf (mm)|2,3", None, ([2], [6], 0.003)),
        ("Length,Kerf|2,3", 0.5, ([2], [6], 0.5)),
    ],
)
def test_the_spacing_stays_exact(read, items, spacing, expected):
    found = read(items, capacities=[6], spacing=spacing)
    assert (found["weights"], found["capacities"], found["spacing"]) == expected


@pytest.mark.parametrize(
    ("items", "weight", "profit"),
    [
        ("Qty,Total weight,Line value|4,10,6", 2.5, 1.5),
        ("Menge,Gesamtgewicht,Einzelgewicht,Wert|4,10,2.5,6", 2.5, 6),
        ("Total weight,Total value|10,6", 10, 6),
        ("Qty,Weight per piece,Value/pc|4,10,6", 10, 6),
        ("Weight (t),Value per kg|2,3", 2, 6000),
        ("Weight (kg),Price (€/100 kg)|50,8", 50, 4),
        ("Qty,Total weight (kg),Value (€/kg)|2,10,3", 5, 15),
        ("Duration (min),Value ($/h)|90,40", 90, 60),
        ("Weight (kg/m),Length (mm),Value|8,1500,3", 12, 3),
        ("Weight,Savings (€/year)|5,7", 5, 7),
    ],
)
def test_totals_and_rates_become_amounts_of_one_copy(read, items, weight, profit):
    found = read(items, capacities=[99])
    assert (found["weights"], found["profits"]) == ([weight], [profit])


@pytest.mark.parametrize(
    ("profit", "cost"),
    [
        ("Value (k€)", 0.5),
        ("Wert in TEUR", 0.5),
        ("NPV (€m)", 0.0005),
        ("Value (€'000)", 0.5),
        ("Value (in thousands)", 0.5),
        ("Value (EUR)", 500),
    ],
)
def test_costs_are_converted_into_the_profits_unit(read, profit, cost):
    assert read(f"Weight,{profit}|1,30", "Capacity,Cost (€)|9,500")["costs"] == [cost]


@pytest.mark.parametrize(
    ("items", "knapsacks", "message"),
    [
        ("Weight|2 t|500 kg", "Capacity|9", "mixes units, so knapsacks.csv.* needs a unit"),
        ("Weight|2", "Capacity|9 t|9 kg", "mixes units, so items.csv.* needs a unit"),
        ("Weight|2 t|500 kg|7", "Capacity (t)|9", "row 4.* has no unit"),
        ("Duration|1:30", "Capacity|8", "480min or 8:00"),
        ("Weight,Unit|2,kg|3,pcs", "Capacity (t)|9", "row 3.* is in pcs"),
        ("Weight (lb)|2", "Capacity (tons)|9", "tonnes or short tons"),
        ("Effort (days)|2", "Capacity (h)|9", "is in h, but .* in days"),
        ("Weight,Value,Currency|2,3,EUR|2,3,USD", "Capacity|9", "is in USD"),
        ("Weight,Value ($)|2,3", "Capacity,Cost (€)|9,1", r"is in €, but the profit .* in \$"),
        ("Qty,Total weight|3,10", "Capacity|9", "row 2.* total"),
        ("Weight|2", "Capacity,Total cost,Count|9,1,unlimited", "row 2.* count is unlimited"),
        ("Qty,Weight|2,3|-,4", "Capacity|9", "row 3.* '-' is not a number"),
        ("Weight|2", "Capacity,Count|9,2|8,–", "row 3.* '–' is not a number"),
        ("Weight,Value (€/kg)|2,3", "Capacity|9", "is per kg, but .* not known to be in kg"),
        ("Weight (kg),Value (€/m)|2,3", "Capacity|9", "is per m, but no column"),
        ("Weight,Value|2,3", "Capacity,Cost (€/km)|9,1", "is per km"),
        ("Hours,Value|2,3", "Capacity,Cost (€/h)|9,1", "is per h"),
        ("Load (h/day)|2", "Capacity (h/week)|9", "is per days"),
    ],
)
def test_what_cannot_be_converted_is_refused(read, items, knapsacks, message):
    with pytest.raises(InputError, match=message):
        read(items, knapsacks)


@pytest.mark.parametrize(
    ("items", "knapsacks", "warning"),
    [
        ("Weight (stone),Value|2,1", "Capacity (kg)|9", "'stone' is no known unit"),
        ("Weight,Value|500 g,1|2,1", "Capacity (kg)|9", "row 3.* is taken to be in g"),
        ("Duration,Value|3:45,1", "Capacity (min)|74", "1:30 is read as 90 minutes"),
        ("Weight,Value (k€)|2,1", "Capacity,Cost|9,5", "'Cost': has no unit.* k€"),
        ("Weight,Value|2,1", "Capacity,Cost ($/month)|9,5", "is per months"),
    ],
)
def test_an_assumed_unit_is_told(read, items, knapsacks, warning):
    assert re.search(warning, read(items, knapsacks)["warnings"])


def test_a_dash_is_no_cost_no_use_and_no_limit(read):
    found = read("Weight,Volume|2,-|3,1", "Capacity,Max volume,Cost,Max items|9,-,-,-|9,5,4,1")
    blanks = read("Weight,Volume|2,0|3,1", "Capacity,Max volume,Cost,Max items|9,,,|9,5,4,1")
    assert "row 2, column 'Cost': is empty" in blanks.pop("warnings")
    assert "Cost" not in found.pop("warnings")
    assert found == blanks and found["costs"] == [0, 4]
