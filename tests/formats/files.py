"""Small files, and a way to compare what is read from them."""

import json
import zipfile

import openpyxl

from bpmkp.formats.instance_out import instance_json

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINK = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def save(folder, content, name="items.csv"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def save_workbook(folder, name="items.xlsx", **sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(row)
    workbook.save(folder / name)
    return folder / name


def save_xml(folder, rows, strings="", prolog=""):
    """A workbook with one sheet, written tag by tag as a spreadsheet would."""

    def links(**targets):
        each = (
            f'<Relationship Id="{k}" Type="{LINK}/{k}" Target="{v}"/>' for k, v in targets.items()
        )
        return f"<Relationships>{''.join(each)}</Relationships>"

    parts = {
        "_rels/.rels": links(officeDocument="xl/workbook.xml"),
        "xl/_rels/workbook.xml.rels": links(worksheet="one.xml", sharedStrings="strings.xml"),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{LINK}">'
        '<sheets><sheet name="One" r:id="worksheet"/></sheets></workbook>',
        "xl/strings.xml": f'<sst xmlns="{MAIN}"><si><t>weight</t></si><si><t>profit</t></si>'
        f"<si><t>name</t></si>{strings}</sst>",
        "xl/one.xml": f'{prolog}<worksheet xmlns="{MAIN}"><dimension ref="A1:XFD1048576"/>'
        '<sheetData><row><c t="s"><v>0</v></c><c t="s"><v>1</v></c><c t="s"><v>2</v></c></row>'
        f"{rows}</sheetData></worksheet>",
    }
    with zipfile.ZipFile(folder / "items.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return folder / "items.xlsx"


def fields(instance):
    return json.loads(instance_json(instance))
