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
IO = io_map(["island_tr", "east_tr"], ["elm_xr", "oak_xr", "elm_no_preempt", "lamp"])


def load(folder, *changes):
    layout = LAYOUT
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in layout
        layout = layout.replace(old, new)
    files = {"site.yaml": SITE, "io.yaml": IO.replace("\noutputs:", READINGS + "\noutputs:")}
    return load_site(
        write_files(folder, files | {"main.st": "PROGRAM main END_PROGRAM", "layout.yaml": layout})
    )


def warnings(folder, *changes):
    site = load(folder, *changes)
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
        (("      east_tr: [50ft, 2220ft]\n", "", ", west: 60mph", ""), []),
        (("far: -2660ft, near: -50ft", "near: -2660ft, far: -50ft"), [9]),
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


def test_a_loop_needs_an_input_of_its_own(tmp_path):
    with pytest.raises(InputError, match="`east_tr` is already a circuit of track `main`"):
        load(tmp_path, *with_key("loops: east_tr"))
