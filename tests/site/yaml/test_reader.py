import codecs
import pickle

import pytest

from tests.site.reading import DEVICES, FULL_MAP, map_of, marked, mistakes, source_of
from wayside.site.map.reader import read_io_map
from wayside.site.yaml import fields, tree
from wayside.site.yaml.reader import Document, read_yaml
from wayside.text.diagnostics import InputError
from wayside.text.reader import read_source


class Sample(Document):
    time: fields.Duration = 0
    count: fields.Integer = 0
    number: fields.Number = 0
    flag: fields.Boolean = False
    length: fields.Length = 0
    speed: fields.Speed = 0
    rate: fields.Acceleration = 0
    size: fields.Size = 0
    names: fields.Several[fields.Name] = ()
    rule: fields.Expression | None = None


def sample(text):
    return read_yaml(source_of(text), Sample)


@pytest.mark.parametrize(
    ("line", "value"),
    [
        *((f"time: {text}", 100_000_000) for text in ("100ms", "100 ms", "0.1s", "T#100ms", "'100 MS'")),
        *((f"count: {text}", 17) for text in ("17", "017", "00017", "0x11", "16#11", "'17'", "1_7")),
        *((f"number: {text}", 1000.0) for text in ("1e3", "1.0E+3", "1000.", "0x3E8")),
        *((f"flag: {text}", True) for text in ("true", "TRUE", "Yes", "on", "1")),
        ("length: -2600 ft", pytest.approx(-792.48)),
        ("length: 1.5KM", 1500),
        ("speed: 60mph", pytest.approx(26.8224)),
        ("speed: 36 km/h", pytest.approx(10)),
        ("rate: 1mph/s", pytest.approx(0.44704)),
        ("rate: 0.7 m/s\u00b2", 0.7),
        ("size: 2 MiB", 2 << 20),
        ("names: Pump", ("pump",)),
        ("names: [no, ON, off, null]", ("no", "on", "off", "null")),
    ],
)
def test_values_are_read_as_people_type_them(line, value):
    assert getattr(sample(line), line.partition(":")[0]) == value


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("time: 100", "100", "no unit"),
        ("time: 1:30", "1:30", "not a length of time"),
        ("time: -1s", "-1s", "negative"),
        ("time: 2026-13-01", "2026-13-01", "not a length of time"),
        ("time:", "time", "empty"),
        ("count: 1.5", "1.5", "whole number"),
        ("count: [1]", "count", "not a list"),
        ("number: 0,5", "0,5", "decimal point"),
        ("number: .nan", ".nan", "not a number"),
        ("number: 1e999", "1e999", "not a number"),
        ("length: 2,600ft", "2,600ft", "no comma"),
        ("length: 2600", "2600", "no unit"),
        ("flag: maybe", "maybe", "TRUE or FALSE"),
        ("names: [a, 2b]", "2b", "not a name"),
        ("tiem: 1s", "tiem", "Did you mean `time`?"),
        ("time: 1s\nTIME: 2s", "TIME", "first given on line 1"),
        ("{count:1, flag: no}", "count:1", "space after the colon"),
        ("{number: 0,5}", "5", "decimal point"),
        ("{rule: MAX(a, b) > 1}", "b) > 1", "in quotes"),
        ("format: 2\nnovelty: 1", "2", "newer"),
        ("format: one", "one", "format: 1"),
        ("# to do", "#", "empty"),
        ("```yaml\ntime: 1s\n```", "`", "Markdown"),
        ("- a", "-", "keys and values"),
        ("names:\n\t- a", "\t", "tab"),
        ("names: [a, b\ntime: 1s\nflag: on", "[", "Close each"),
        ("rule: 'a\ntime: 1s\n", "'", "Close the quote"),
        ("time: 1s\n---\ntime: 2s", "t", "second document"),
        ("time: !!python/name:os.system 1s", "!!python/name:os.system 1s", "tags"),
        ("time: *later", "*later", "no anchor"),
        ("names: &loop [*loop]", "*loop", "no anchor"),
        ("x-a: &a 1\n<<: *a", "&a 1", "merged"),
        ("time: 1\x1bs", "\x1b", "control character"),
        ("time: 1s\n<<<<<<< HEAD\ntime: 2s", "<", "merge conflict"),
    ],
)
def test_a_mistake_is_located_and_explained(text, place, words):
    (mistake,) = mistakes(sample, text)
    assert marked(mistake) == place
    assert words in f"{mistake.message} {mistake.hint}"


def test_every_mistake_of_a_file_is_reported_at_once():
    found = mistakes(sample, "time: 5\ncuont: 1\nflag: 3\nflag: 4\nnames: [a-b, c d]")
    assert [marked(mistake) for mistake in found] == ["5", "cuont", "3", "flag", "a-b", "c d"]


@pytest.mark.parametrize(
    ("text", "line", "column"),
    [("rule: a OR b", 1, 7), ('rule: "a OR b"', 1, 8), ("rule: >\n\n   a OR\n   b\ntime: 1s", 3, 4)],
)
def test_an_expression_knows_where_it_starts(text, line, column):
    rule = sample(text).rule
    assert (rule.text.split(), rule.span.line, rule.span.column) == (["a", "OR", "b"], line, column)


@pytest.mark.parametrize(
    "saved",
    [
        codecs.BOM_UTF8 + FULL_MAP.encode(),
        FULL_MAP.encode("utf-16"),
        FULL_MAP.encode("utf-16-le"),
        FULL_MAP.encode("utf-16-be"),
        FULL_MAP.encode("cp1252"),
        FULL_MAP.replace("\n", "\r\n").encode(),
        FULL_MAP.replace("\n", "\r").encode(),
        FULL_MAP.replace(" ", "\u00a0").encode(),
        FULL_MAP.replace("\n", "  \n\n").encode(),
        FULL_MAP.replace(": {", ":\t{").encode(),
        f"%YAML 1.2\n---\n{FULL_MAP}...\n---\n".encode(),
        FULL_MAP.replace('"%IX0.0"', "%ix0.0").replace('"00017"', "00017").replace('"no"', "no").encode(),
        FULL_MAP.replace("device", "Device").replace("rack", "RACK").replace("REAL", "real").encode(),
        FULL_MAP.replace("0x10", "10H").replace('"ns=2;s=Stop"', "\u201cns=2;s=Stop\u201d").encode(),
        FULL_MAP.replace("stale_after", "Stale-After").replace("modbus-tcp", "Modbus_TCP").encode(),
    ],
    ids=range(15),
)
def test_a_map_means_the_same_however_it_was_saved(tmp_path, saved):
    path = tmp_path / "map.yaml"
    path.write_text(FULL_MAP, encoding="utf-8")
    clean = read_io_map(read_source(path))
    path.write_bytes(saved)
    assert read_io_map(read_source(path)) == clean


def test_merges_give_way_to_own_keys_and_to_earlier_merges():
    io_map = map_of(
        DEVICES
        + "x-analog: &analog {device: rack, type: REAL, encoding: int16, scale: 0.1}\n"
        + "x-coarse: &coarse {scale: 10, offset: 3}\n"
        + "inputs:\n  a: {input_register: 1, <<: [*analog, *coarse]}\n"
        + "  b: {SCALE: 2, <<: *analog, input_register: 2}\n"
    )
    assert [(point.scale, point.offset) for point in io_map.inputs.values()] == [(0.1, 3), (2, 0)]


def test_a_model_keeps_its_places_through_pickling_and_ignores_them_in_comparisons():
    moved = pickle.loads(pickle.dumps(sample("# note\ntime: 1s")))
    assert moved == sample("time: 1s")
    assert str(moved.span_of("time")) == "map.yaml:2:7"


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("names: " + "[" * 100_000, "nesting"),
        ("x-0: &n0 a\n" + "".join(f"x-{n + 1}: &n{n + 1} [*n{n}]\n" for n in range(100)), "nesting"),
        ("x-0: &n0 a\n" + "".join(f"x-{n + 1}: &n{n + 1} [{f'*n{n},' * 9}]\n" for n in range(20)), "values"),
        (f"x-0: &n {'a' * 100_000}\nnames: [{'*n,' * 1000}]", "characters"),
    ],
    ids=["brackets", "nested aliases", "many aliases", "long aliases"],
)
def test_a_file_past_a_limit_is_refused_by_name(text, limit):
    (mistake,) = mistakes(sample, text)
    assert limit in mistake.message and "limit" in mistake.message


def test_nesting_up_to_the_limit_is_read():
    depth = tree.MAX_DEPTH
    assert sample("x-deep: " + "[" * depth + "]" * depth) == Sample()


def test_a_flood_of_mistakes_is_cut_short():
    with pytest.raises(InputError) as refusal:
        map_of(DEVICES + "inputs:\n" + "".join(f"  a{n}: {{device: rack, coyl: 1}}\n" for n in range(3000)))
    assert len(refusal.value.diagnostics) == tree.MAX_MISTAKES + 1
    assert "stopped" in str(refusal.value)
