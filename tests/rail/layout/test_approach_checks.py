"""Approaches that are too short for their speed limit, or the wrong way round."""

import pytest

from tests.sim.sites import SITE, io_map
from tests.support import write_files
from wayside.rail.layout.reach import approach_length
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT
from wayside.text.diagnostics import InputError

#: At 60 mph, which is 88 ft/s, it sees a train 30 s ahead from the west, and 25 s ahead from the east.
LAYOUT = """format: 1
tracks:
  main:
    speed: {east: 60mph, west: 60mph}
    circuits:
      island_tr: [-50ft, 50ft]
      east_tr: [50ft, 2220ft]
    approaches:
      west_ez: {far: -2660ft, near: -50ft}
crossings:
  elm: {road: [-20ft, 20ft], lamps: lamp}
"""
READINGS = "".join(
    f"\n  {tag}: {{device: rack, input_register: {n}, type: UINT}}"
    for n, tag in enumerate(["west_ez", "oak_ez"])
)
IO = io_map(["island_tr", "east_tr", "elm_signal_healthy"], ["elm_xr", "oak_xr", "elm_no_preempt", "lamp"])
ONE_WAY = ", west: 60mph", ""


def load(folder, *changes, reading="type: UINT"):
    layout = LAYOUT
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in layout
        layout = layout.replace(old, new)
    readings = READINGS.replace("type: UINT", reading)
    files = {"site.yaml": SITE, "io.yaml": IO.replace("\noutputs:", readings + "\noutputs:")}
    return load_site(
        write_files(folder, files | {"main.st": "PROGRAM main END_PROGRAM", "layout.yaml": layout})
    )


def warnings(folder, *changes, **input_keys):
    site = load(folder, *changes, **input_keys)
    return [warning for warning in site.warnings if warning not in site.io_map.warnings]


def with_key(key):
    return "lamps: lamp", f"lamps: lamp, {key}"


@pytest.mark.parametrize(
    ("changes", "lines"),
    [
        (with_key("warning: {min: 25s}"), []),
        (with_key("across: 85ft"), []),
        (with_key("warning: {min: 26s}"), [7]),
        (with_key("warning: {min: 31s}"), [9, 7]),
        (with_key("traffic_signal: {transfer: 17s}"), [7]),
        (with_key("traffic_signal: {call: [45s, 50s]}"), [9, 7]),
        (with_key("traffic_signal: {call: [45s, 50s]}, warning: {max_from: 70mph}"), []),
        (("east: 60mph", "east: 91mph"), [9]),
        (("      east_tr: [50ft, 2220ft]\n", "", "[-50ft, 50ft]", "[-50ft, 20ft]"), [4]),
        (("      east_tr: [50ft, 2220ft]\n", "", *ONE_WAY), []),
        (("far: -2660ft, near: -50ft", "near: -2660ft, far: -50ft"), [9]),
        (("near: -50ft", "near: -500ft"), [9]),
        (
            ("near: -50ft", "near: -500ft", "east_tr: [50ft, 2220ft]", "east_tr: [-500ft, -50ft]", *ONE_WAY),
            [],
        ),
    ],
)
def test_the_lines_that_are_warned_of(tmp_path, changes, lines):
    assert [warning.span.line for warning in warnings(tmp_path, *changes)] == lines


def test_the_warning_gives_the_figures_in_the_units_of_the_layout(tmp_path):
    (warning,) = warnings(tmp_path, "east: 60mph", "east: 180km/h")
    assert warning.message == (
        "the approach to `elm` is too short for trains going east on `main`: "
        "805 m gives 16 s at 180 km/h, and the least warning is 20 s"
    )
    assert "at least 1,000 m from" in warning.hint


def test_too_short_for_the_distance_across_is_an_error(tmp_path):
    with pytest.raises(InputError, match=r"going west on `main`: 2,200 ft gives 25 s .* tracks is 26 s"):
        load(tmp_path, *with_key("across: 86ft"))


def test_the_approach_of_another_crossing_does_not_count(tmp_path):
    oak = "  oak: {road: [-3020ft, -2980ft], lamps: lamp}\n  elm:"
    site = load(
        tmp_path, "  elm:", oak, "      west_ez", "      oak_ez: {far: -9000ft, near: -3050ft}\n      west_ez"
    )
    lengths = [approach_length(site.layout, name, "main", "east") / FOOT for name in ("elm", "oak")]
    assert lengths == pytest.approx([2640, 5980])


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ("scale: 0.01, safe: 120", None),
        ("scale: 0.0016", "at most 104.856"),
        ("safe: 100", "reads 100 while it is stale"),
        ("hold: true", "keeps its last reading"),
    ],
)
def test_a_reading_must_be_able_to_show_a_failure(tmp_path, keys, words):
    found = warnings(tmp_path, reading=f"type: REAL, encoding: uint16, {keys}")
    assert [words in it.message for it in found] == [True] * bool(words)


def test_an_approach_that_is_written_like_a_circuit_is_shown_its_keys(tmp_path):
    with pytest.raises(InputError, match=r"(?s)layout.yaml:9:.*Write `{far: \.\.\., near"):
        load(tmp_path, "{far: -2660ft, near: -50ft}", "[-2660ft, -50ft]")


@pytest.mark.parametrize(
    ("tag", "owner"),
    [("east_tr", "a circuit of track `main`"), ("elm_signal_healthy", "a contact of crossing `elm`")],
)
def test_a_loop_needs_an_input_of_its_own(tmp_path, tag, owner):
    with pytest.raises(InputError, match=f"`{tag}` is already {owner}"):
        load(tmp_path, *with_key(f"loops: {tag}"))
