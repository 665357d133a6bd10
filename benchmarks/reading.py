"""Time the reading of a planner's table: `python -m benchmarks.reading [ROWS]`."""

import csv
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import openpyxl

import bpmkp


def table(rows: int) -> list[list[object]]:
    weights, profits, quantities = np.random.default_rng(0).integers(1, 10**5, (3, rows)).tolist()
    return [["name", "weight", "profit", "quantity", "required"]] + [
        [f"parcel {row}", weights[row] / 100, profits[row] / 10, 1 + quantities[row] % 3, "no"]
        for row in range(rows)
    ]


def write_files(folder: Path, rows: list[list[object]]) -> None:
    with open(folder / "plain.csv", "w", newline="") as file:
        csv.writer(file).writerows(rows)
    plain = (folder / "plain.csv").read_text()
    (folder / "decimal-commas.csv").write_text(plain.replace(",", ";").replace(".", ","))
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    for row in rows:
        sheet.append(row)
    workbook.save(folder / "workbook.xlsx")


def main(rows: int = 100_000) -> None:
    with tempfile.TemporaryDirectory() as folder:
        write_files(Path(folder), table(rows))
        for path in sorted(Path(folder).iterdir()):
            start = time.process_time()
            instance = bpmkp.read(path, capacities=[1000])
            print(
                f"{path.name:20} {instance.num_items:,} rows {time.process_time() - start:6.2f} s"
            )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
