import csv
import io
import json
import re

import pytest
import yaml

from tests.site.reading import DEVICES, FULL_MAP, map_of, marked, mistakes, source_of
from tests.support import ROOT, wayside
from wayside.site.map.lists.export import export_csv
from wayside.site.map.lists.importer import import_csv, import_file
from wayside.text.reader import decode_source, read_source


def imported(text, devices=DEVICES):
    return import_csv(decode_source("io.csv", text.encode()), source_of(devices) if devices else None)


def round_trip(text, semicolon=False):
    return imported(export_csv(source_of(text), semicolon), devices=None).yaml


@pytest.mark.parametrize("semicolon", [False, True])
def test_export_and_import_lose_nothing(semicolon):
    again = round_trip(FULL_MAP, semicolon)
    assert map_of(again) == map_of(FULL_MAP)
    assert list(yaml.safe_load(again)["commands"]) == ["raise", "no", "setpoint"]


def test_the_shipped_maps_survive_a_round_trip():
    paths = sorted(ROOT.glob("io_maps/*.yaml"))
    assert paths
    for path in paths:
        text = read_source(path).text
        assert map_of(round_trip(text)) == map_of(text)


@pytest.mark.parametrize(
    "description",
    [
        "=1+1",
        "+24 V",
        "-A1",
        "@SUM(A1)",
        "\t=cmd",
        " =1",
        "'=1",
        "'tis",
        "a;=1, -2,'b",
        'a "b", c',
        "two\nlines",
        "a: b #c",
        "null",
    ],
)
def test_text_stays_text_and_comes_back_whole(description):
    text = f"commands:\n  a: {{description: {json.dumps(description)}}}"
    for row in csv.reader(io.StringIO(export_csv(source_of(text)))):
        assert not any(re.search(r"(^|[,;])\s*[=+@-]", cell) for cell in row)
    assert map_of(round_trip(text)).commands["a"].description == description


CLEAN = """\
section,name,device,table,address,type,encoding,scale
input,level,rack,input_register,4,REAL,int16,0.5
"""


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.replace(",", ";").replace("0.5", "0,5"),
        CLEAN.replace(",", "\t"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        'Sump 3, "issue B\n,,,\n\n' + CLEAN.replace("\n", "\r\n,,,,,,,\r\n\r\n"),
        CLEAN.upper().replace("LEVEL", "level").replace(",", " , "),
        CLEAN.replace("section,name", "Direction,Tag Name").replace("input,", "AI,").replace("_reg", " Reg"),
        CLEAN.replace("\n", ",,\n").replace(",4,", ",4.0,"),
        CLEAN + CLEAN.partition("\n")[0],
        "section,name,device,ref,type,encoding,scale\ninput,level,rack,30005,REAL,int16,5E-1",
    ],
    ids=range(9),
)
def test_a_list_means_the_same_however_a_spreadsheet_saved_it(saved):
    assert map_of(imported(saved).yaml) == map_of(imported(CLEAN).yaml)
    assert map_of(imported(saved).yaml).inputs["level"].scale == 0.5


@pytest.mark.parametrize(("encoding", "warned"), [("cp1252", True), ("utf-8", False), ("utf-16", False)])
def test_a_guessed_code_page_gets_a_warning(tmp_path, encoding, warned):
    (tmp_path / "io.csv").write_text("section,name,description\ncommand,a,20 \u00b0C", encoding=encoding)
    result = import_file(tmp_path / "io.csv")
    assert map_of(result.yaml).commands["a"].description == "20 \u00b0C"
    assert [marked(warning) for warning in result.warnings] == ["\u00b0"] * warned


def test_a_column_of_the_users_own_is_left_out_with_a_warning():
    result = imported("section,name,Terminal,x-cable\ncommand,a,X1:4,W7")
    assert [marked(warning) for warning in result.warnings] == ["Terminal"]


@pytest.mark.parametrize(
    ("text", "line", "place", "words"),
    [
        ("a,b\n1,2", 1, "a", "no header"),
        ("section,name", 1, "section", "no rows"),
        ("section,name,saef\ncommand,a,1", 1, "saef", "Did you mean `safe`?"),
        ("section,name,tag\ncommand,a,b", 1, "tag", "two `name` columns"),
        ("section,name\nformat,2", 2, "2", "newer"),
        ("section,name\ninptu,a", 2, "inptu", "Did you mean `input`?"),
        ("section,name\ncommand,", 2, "command", "no `name`"),
        ("section,name\ncommand,a\n\ncommand,A", 4, "A", "duplicate"),
        ("section,name,description\ncommand,a,left, right", 2, "right", "in quotes"),
        ('section,name,description\ncommand,a,"open\ncommand,b,', 2, "c", "never closed"),
        ("section,name,safe\ncommand,a,1", 2, "1", "this kind of row has no `safe`"),
        ("section,name,device,address\ninput,a,rack,17", 2, "17", "from 0"),
        ("section,name,device,ref\ninput,a,rack,17", 2, "17", "00017"),
        ("section,name,device,coil\ninput,a,field,0", 2, "field", "--devices"),
        ("section;name;type;max\ncommand;a;REAL;1.500", 2, "1.500", "thousands"),
        ("section;name;type;max\ncommand;a;REAL;1,500", 2, "1,500", "thousands"),
        ("Title\nsection,name,device,coil\noutput,a,rack,7\noutput,b,rack,7", 4, "7", "both on coil 7"),
    ],
)
def test_a_mistake_is_located_in_the_csv(text, line, place, words):
    (mistake,) = mistakes(imported, text)
    assert (mistake.span.source.name, mistake.span.line, marked(mistake)) == ("io.csv", line, place)
    assert words in str(mistake)


def test_the_commands_never_replace_a_map_unasked_or_with_a_faulty_one(tmp_path):
    original, table = tmp_path / "map.yaml", tmp_path / "io.csv"
    original.write_text(FULL_MAP, encoding="utf-8")
    assert wayside("map", "export", original, "-o", table).returncode == 0
    assert wayside("map", "import", table, "-o", original).returncode == 2
    good = table.read_bytes()
    table.write_bytes(good + b"output,twin,rack,coil,0\r\n")
    assert wayside("map", "import", table, "-o", original, "--overwrite").returncode == 2
    assert original.read_text(encoding="utf-8") == FULL_MAP
    table.write_bytes(good.replace(b"lamp", b"light"))
    assert wayside("map", "import", table, "-o", original, "--overwrite").returncode == 0
    assert map_of(original.read_text(encoding="utf-8")) == map_of(FULL_MAP.replace("lamp", "light"))
