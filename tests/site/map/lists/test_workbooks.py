import datetime
import json
import random
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from tests.site.map.lists.importing import Result, refusal
from tests.site.reading import FULL_MAP, map_of, source_of
from tests.support import ROOT, wayside
from wayside.site.map.lists import workbook
from wayside.site.map.lists.export import export_csv, export_xlsx
from wayside.text.diagnostics import InputError
from wayside.text.reader import read_source

HEADER = ["Tag", "Device", "I/O Type", "Modbus Address", "Fail State"]
PUMP, LAMP = ["pump", "rack", "DO", "00001", "OFF"], ["lamp", "rack", "DO", "00002", "ON"]
SHEET = "xl/worksheets/sheet1.xml"
SERIAL_MAP = """\
devices:
  meter: {protocol: modbus-rtu, serial: /dev/ttyUSB0, baud: 9600, parity: none, stop_bits: 2, unit: 3}
  drive: {protocol: modbus-rtu-over-tcp, host: 127.0.0.1, port: 4001, baud: 19200}
inputs:
  spare: {device: meter, ref: "00017", unit: "-"}
"""


@pytest.fixture
def path(tmp_path):
    return tmp_path / "io.xlsx"


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets or {"IO": [HEADER, PUMP, LAMP]}).items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return book


def saved(book, path):
    book.save(path)
    return path


def rewritten(path, change, part=SHEET):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return path


def test_merged_titles_headings_and_cells_are_read(path):
    rows = [
        ["Sump station"],
        ["Tag", "Device", "I/O Type", "Modbus", None, "Fail"],
        [None, None, None, "Slave", "Address", "State"],
        ["Outputs"],
        ["horn", "rack", "DO", "1", "00001", "ON"],
        ["lamp", None, None, 1, " 00002 "],
    ]
    book = book_of(IO=rows)
    for cells in ("A1:F1", "A2:A3", "B2:B3", "C2:C3", "D2:E2", "A4:F4", "B5:B6", "C5:C6", "F5:F6"):
        book["IO"].merge_cells(cells)
    result = Result(saved(book, path))
    assert result.places == {"horn": "coil 0", "lamp": "coil 1"}
    assert (result.points["lamp"].safe, result.warnings) == (True, "")


def test_a_sheet_may_hold_one_kind_of_point_or_one_device_or_none(path):
    book = book_of(
        Cover=[["Name", "Address"], ["Water Co", "Mill Lane"]],
        Revisions=[["Rev", "Date", "Tag"], ["A", datetime.date(2026, 1, 2), "pump"]],
        Devices=[["Device", "IP Address", "Unit ID"], ["rack", "127.0.0.1", 1], ["meter", "127.0.0.1", 2]],
        DO=[["Tag", "Device", "Address"], ["pump", "rack", 1]],
        Meter=[["Tag", "Register", "Type"], ["volts", 30001, "Float"]],
        Valves=[["Tag", "Fail Position"], ["pump", "FO"]],
        Old=[HEADER, LAMP],
    )
    book["Old"].sheet_state = "hidden"
    result = Result(saved(book, path), None)
    assert result.places == {"volts": "input_register 0-1", "pump": "coil 0"}
    assert (result.points["volts"].device, result.map.devices["meter"].unit) == ("meter", 2)
    assert "[Valves]" in result.warnings
    assert "it is hidden" in result.warnings
    assert Result(path, sheet=["old"]).places == {"lamp": "coil 1"}


def test_a_struck_row_is_left_out_and_a_hidden_one_is_read(path):
    revised = CellRichText(TextBlock(InlineFont(strike=True), "OFF"), " ON")
    book = book_of(IO=[HEADER, PUMP, [*LAMP[:4], revised]])
    book["IO"]["A2"].font = Font(strike=True)
    book["IO"].row_dimensions[3].hidden = True
    result = Result(saved(book, path))
    assert [(name, point.safe) for name, point in result.points.items()] == [("lamp", True)]
    assert "`pump` is struck through" in result.warnings
    assert "`lamp` is in a hidden row" in result.warnings
    book["IO"]["D3"].font = Font(strike=True)
    assert "cell D3" in refusal(saved(book, path))


@pytest.mark.parametrize(
    ("place", "value", "words"),
    [
        ("E3", "=E2", "never been calculated"),
        ("E3", "#N/A", "formula's error"),
        ("A3", datetime.date(2026, 12, 1), "stored as a date"),
        ("D3", 40001.1, "bit 10"),
    ],
)
def test_a_cell_that_cannot_be_trusted_is_named(path, place, value, words):
    book = book_of()
    book["IO"][place] = value
    message = refusal(saved(book, path))
    assert all(each in message for each in ("io.xlsx[IO]:3:", f"cell {place}", words))


def test_a_formula_gives_the_value_that_was_calculated_and_not_a_stand_in(path):
    def with_value(value):
        book = book_of()
        book["IO"]["E3"] = "=1*1"
        return rewritten(saved(book, path), lambda xml: xml.replace(b"<v />", b"<v>%d</v>" % value))

    assert Result(with_value(1)).points["lamp"].safe is True
    assert "never been calculated" in refusal(with_value(0))
    rewritten(path, lambda xml: xml.replace(b'fullCalcOnLoad="1"', b""), "xl/workbook.xml")
    assert Result(path).points["lamp"].safe is False


@pytest.mark.parametrize(("number_format", "place"), [("00000", "coil 1"), ('"4"0000', "holding_register 1")])
def test_digits_that_only_a_number_format_shows_are_read_and_named(path, number_format, place):
    book = book_of()
    book["IO"]["D3"], book["IO"]["D3"].number_format = 2, number_format
    result = Result(saved(book, path))
    assert result.places["lamp"] == place
    assert "number format" in result.warnings


def test_a_wrong_dimension_record_or_a_vast_merged_range_does_no_harm(path):
    merge = b'</sheetData><mergeCells><mergeCell ref="E3:XFD1048576"/></mergeCells>'
    rewritten(
        saved(book_of(), path), lambda xml: xml.replace(b"A1:E3", b"A1:A1").replace(b"</sheetData>", merge)
    )
    assert Result(path).points["lamp"].safe is True


def test_other_kinds_of_file_are_named(path, monkeypatch):
    old_office = b"\xd0\xcf\x11\xe0" + bytes(100)
    whole = saved(book_of(), path).read_bytes()
    for data, words in (
        (old_office, ".xls"),
        (old_office + "EncryptedPackage".encode("utf-16-le"), "encrypted"),
        (whole[:-100], "damaged"),
    ):
        path.write_bytes(data)
        assert words in refusal(path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", "")
    assert ".ods" in refusal(path)
    monkeypatch.setattr(workbook, "MAX_UNPACKED_BYTES", 1 << 20)
    assert "unpacks to more" in refusal(rewritten(saved(book_of(), path), lambda xml: xml + b" " * (1 << 20)))


def test_no_damage_to_a_sheet_gives_a_traceback(path):
    whole, chance = saved(book_of(), path).read_bytes(), random.Random(1)

    def damaged(xml):
        at = chance.randrange(len(xml))
        return (
            xml[:at] + chance.choice([b"", b"9999999", b"-1", b"<", b"Z"]) + xml[at + chance.randrange(3) :]
        )

    for _ in range(40):
        path.write_bytes(whole)
        try:
            Result(rewritten(path, damaged))
        except InputError as error:
            assert "io.xlsx" in str(error)


def test_every_shipped_map_and_every_kind_of_device_comes_back_exactly(path):
    shipped = [read_source(each).text for each in sorted(ROOT.glob("io_maps/*.yaml"))]
    assert shipped
    for text in (FULL_MAP, SERIAL_MAP, *shipped):
        path.write_bytes(export_xlsx(source_of(text)))
        assert Result(path, None).map == map_of(text)
    assert Result(export_csv(source_of(SERIAL_MAP)), None).map == map_of(SERIAL_MAP)


@pytest.mark.parametrize("text", [FULL_MAP, SERIAL_MAP.replace("spare", "door")], ids=["full", "serial"])
def test_an_export_with_notes_added_means_the_same(path, text):
    path.write_bytes(export_xlsx(source_of(text)))
    book = openpyxl.load_workbook(path)
    book.active.cell(1, book.active.max_column + 1, "Terminal")
    book.create_sheet("Notes").append(["Checked on site"])
    assert Result(saved(book, path), None).map == map_of(text)


def test_an_export_keeps_text_as_text(path):
    texts = [
        "=1+1",
        "+24 V",
        "@A1",
        "#N/A",
        "007",
        "1-2",
        " a ",
        "'b",
        "two\r\nlines",
        "bell\a",
        "_x0041_",
        "TRUE",
    ]
    text = "commands:\n" + "".join(
        f"  c{n}: {{description: {json.dumps(it)}}}\n" for n, it in enumerate(texts)
    )
    path.write_bytes(export_xlsx(source_of(text)))
    cells = [cell for row in openpyxl.load_workbook(path).active for cell in row if cell.value is not None]
    assert {(cell.data_type, cell.number_format) for cell in cells} == {("s", "@")}
    assert {"=1+1", "007"} <= {cell.value for cell in cells}
    assert [command.description for command in Result(path, None).map.commands.values()] == texts


def test_the_command_writes_a_workbook_by_the_files_name(tmp_path, path):
    (tmp_path / "map.yaml").write_text(SERIAL_MAP)
    assert wayside("map", "export", tmp_path / "map.yaml", "-o", path).returncode == 0
    assert "00017" in [cell.value for row in openpyxl.load_workbook(path).active for cell in row]
