"""One table in each kind of file. A cell is a value, or a pair of a number and a format's text."""

import zipfile
from xml.sax.saxutils import escape

import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import xlwt

from tests.formats.files import save

SPACES = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in (
        ("office", "office"), ("table", "table"), ("text", "text"), ("style", "style"),
        ("number", "datastyle"),
    )
)  # fmt: skip


def delimited(delimiter):
    return lambda folder, rows: save(
        folder, "".join(delimiter.join(map(str, row)) + "\n" for row in rows)
    )


def markdown(folder, rows):
    rows = [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    lines = "".join(f"| {' | '.join(map(str, row))} |\n" for row in rows)
    return save(folder, f"```\n{lines}```\n", "items.md")


def aligned(folder, rows):
    lines = ("".join(f"{cell!s:32}" for cell in row) + "\n" for row in rows)
    return save(folder, "".join(lines), "items.txt")


def xlsx(folder, rows, merges=()):
    """Each merge is the first and the last row, and the first and the last column, from 0."""
    book = openpyxl.Workbook()
    for i, j, value, shown in _cells(rows):
        cell = book.active.cell(i + 1, j + 1, value)
        cell.number_format = f'0" {shown}"' if shown else "General"
    for top, bottom, left, right in merges:
        book.active.merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(folder / "items.xlsx")
    return folder / "items.xlsx"


def xls(folder, rows, merges=()):
    book = xlwt.Workbook()
    sheet = book.add_sheet("One")
    for i, j, value, shown in _cells(rows):
        sheet.write(i, j, value, xlwt.easyxf(num_format_str=f'0" {shown}"' if shown else "General"))
    sheet.merged_ranges.extend(merges)
    book.save(str(folder / "items.xls"))
    return folder / "items.xls"


def ods(folder, rows, merges=()):
    styles, cells = "", [["<table:table-cell/>"] * len(row) for row in rows]
    spans = {(top, left): (bottom - top, right - left) for top, bottom, left, right in merges}
    for i, j, value, shown in _cells(rows):
        styles += (
            f'<number:number-style style:name="n{i}_{j}"><number:number/>'
            f"<number:text>{escape(shown)}</number:text></number:number-style>"
            f'<style:style style:name="c{i}_{j}" style:data-style-name="n{i}_{j}"/>'
        )
        down, across = spans.get((i, j), (0, 0))
        kind = "" if isinstance(value, str) else f'office:value-type="float" office:value="{value}"'
        cells[i][j] = (
            f'<table:table-cell table:style-name="c{i}_{j}" table:number-rows-spanned="{down + 1}" '
            f'table:number-columns-spanned="{across + 1}" {kind}>'
            f"<text:p>{escape(str(value))}</text:p></table:table-cell>"
        )
    body = "".join(f"<table:table-row>{''.join(row)}</table:table-row>" for row in cells)
    with zipfile.ZipFile(folder / "items.ods", "w") as archive:
        archive.writestr(
            "content.xml",
            f"<office:document-content {SPACES}><office:automatic-styles>{styles}"
            f'</office:automatic-styles><table:table table:name="One">{body}</table:table>'
            "</office:document-content>",
        )
    return folder / "items.ods"


def frame(make):
    return lambda _, rows: make({title: list(map(str, c)) for title, *c in zip(*rows, strict=True)})


def _cells(rows):
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if cell != "":
                yield i, j, *(cell if isinstance(cell, tuple) else (cell, ""))


WORKBOOKS = {"xlsx": xlsx, "ods": ods, "xls": xls}
WRITERS = WORKBOOKS | {
    "csv": delimited(","),
    "tsv": delimited("\t"),
    "markdown": markdown,
    "aligned": aligned,
    "pandas": frame(pd.DataFrame),
    "polars": frame(pl.DataFrame),
    "pyarrow": frame(pa.table),
}
