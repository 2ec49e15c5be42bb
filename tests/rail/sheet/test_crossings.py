"""The sheet's start points are those of the logic as it runs, whatever the layout suggests."""

import pytest

from tests.sheet.sheets import csv_rows, sheet_data
from tests.sim.sites import SITE, TIMED, changed, io_map, write_site
from wayside.rail.sheet.field import RailSheet
from wayside.sheet.field import FieldChoice
from wayside.site import load_site

TWO_SPEEDS = changed(
    changed(TIMED, "layout.yaml", "max: 60s", "max: 90s"), "site.yaml", "scan", "engine: python\nscan"
)
#: It calls the traffic signal with a train 800 m from the road, and warns at 500 m.
ANALOGUE = {
    "site.yaml": f"{SITE}engine: python\n",
    "io.yaml": io_map(["island_tr"], ["elm_xr", "elm_no_preempt", "elm_gates_are_down"]).replace(
        "outputs:", "  ez: {device: rack, input_register: 0, type: REAL}\noutputs:"
    ),
    "main.st": """
        PROGRAM main VAR CONSTANT AIM : TIME := LAYOUT.elm.min_warning + T#2s; END_VAR VAR t : TON; END_VAR
          t(IN := island_tr, PT := AIM);
          elm_xr := ez > 48.0 AND island_tr;
          elm_no_preempt := ez > 78.0 AND island_tr;
          elm_gates_are_down := NOT elm_xr;
        END_PROGRAM
    """,
    "layout.yaml": """
        format: 1
        tracks:
          main:
            speed: {west: 72km/h}
            circuits: {island_tr: [-30m, 30m]}
            approaches: {ez: {far: 1030m, near: 30m, noise: 0}}
        crossings:
          elm:
            road: [-10m, 10m]
            warning: {max_from: 36km/h}
            traffic_signal: {cars: 0, call: [35s, 90s]}
    """,
}


def measured(folder, files, *options):
    return sheet_data(write_site(folder, files), folder / "out", "--no-prove", *options)


def columns(path, *headings):
    return [tuple(row[heading] for heading in headings) for row in csv_rows(path)]


def test_a_timing_section_gives_bands_of_speed(tmp_path):
    rule = (
        "{format: 1, rules: {r: {train: {at: elm, track: main, steady: true}, after: NOT elm_xr, for: 20s}}}"
    )
    _, data = measured(tmp_path, TWO_SPEEDS | {"rules.yaml": rule}, "--step", "20mph")
    headings = ("Speed (mph)", "Up to (mph)", "Starts at (ft)", "From the road (ft)", "Started by")
    assert columns(tmp_path / "out/starts.csv", *headings) == [
        ("20.0", "30.0", "-1400", "1380", "slow_tr"),
        ("30.0", "60.0", "-2700", "2680", "fast_tr"),
    ]
    # At 60 mph, 2,680 ft take 30.45 s.
    headings = ("Approach (ft)", "Least warning (s)", "Least at (mph)", "Required (s)", "Result")
    assert columns(tmp_path / "out/crossings.csv", *headings) == [("2680", "30.4", "60.0", "27.0", "ok")]
    assert data["rules"][0]["says"] == (
        "when a steady train is at elm on main at 10 mph or more, then (NOT elm_xr) has held for 20s"
    )


def test_an_analogue_approach_gives_a_row_for_each_speed_in_the_layouts_units(tmp_path):
    status, data = measured(tmp_path, ANALOGUE, "--step", "36km/h")
    (crossing,) = data["crossings"]
    assert (status, data["failures"], crossing["approach_m"]) == (0, [], 1020)
    assert crossing["least_warning_s"] == pytest.approx(25, abs=0.15)
    headings = ("Speed (km/h)", "From the road (m)", "Called from (m)", "Least call (s)")
    rows = [tuple(map(float, row)) for row in columns(tmp_path / "out/starts.csv", *headings)]
    assert rows[0] == pytest.approx((3, 500, 800, 960), rel=0.01)
    assert rows[1:] == [pytest.approx(it, rel=0.01) for it in ((36, 500, 800, 80), (72, 500, 800, 40))]
    (calls,) = columns(
        tmp_path / "out/traffic_signals.csv", "Least call (s)", "Longest call (s)", "Allowed (s)"
    )
    assert tuple(map(float, calls)) == pytest.approx((40, 80, 90), abs=0.2)
    said = columns(tmp_path / "out/timers.csv", "Value", "Set by")
    assert said == [
        (
            "22 s",
            "main.st:1: AIM := LAYOUT.elm.min_warning + T#2s\n"
            "the layout gives LAYOUT.elm.min_warning = T#20s",
        )
    ]


@pytest.mark.parametrize(
    ("logic", "kind", "start"),
    [
        ("elm_xr := TRUE;", "short_warning", "no warning"),
        ("elm_xr := 1 / BOOL_TO_INT(fast_tr) > 0;", "logic_fault", "fast_tr"),
        ("elm_xr := FALSE;", "closed_at_rest", "no clear start"),
    ],
)
def test_logic_that_does_not_work_fails_the_sheet(tmp_path, logic, kind, start):
    status, data = measured(
        tmp_path, TWO_SPEEDS | {"main.st": f"PROGRAM main {logic} END_PROGRAM"}, "--step", "60mph"
    )
    assert status == 1 and kind in data["crossings"][0]["failures"] and not data["crossings"][0]["ok"]
    assert set(columns(tmp_path / "out/starts.csv", "Started by")) == {(start,)}
    assert (
        "FAIL: the warning is not as required at elm on main east."
        in (tmp_path / "out/sheet.html").read_text()
    )


def test_a_railway_with_no_crossing_has_no_table_of_them(tmp_path):
    status, data = measured(
        tmp_path, TWO_SPEEDS | {"layout.yaml": TIMED["layout.yaml"].partition("crossings")[0]}
    )
    assert status == 0 and data["timers"] and "crossings" not in data


@pytest.mark.slow
def test_west_street_at_wheaton_starts_at_the_five_distances_of_its_brief():
    part = RailSheet(load_site("wheaton"), FieldChoice(["t1"], ["west"], ["west"], "17mph")).measure(1)
    starts = next(table for table in part.tables if table.name == "starts")
    assert [(round(row[3]), round(row[4]), row[6]) for row in starts.rows] == [
        (17, 18, 792),
        (18, 28, 1232),
        (28, 40, 1760),
        (40, 53, 2299),
        (53, 65, 2876),
    ]
    assert not part.findings and "selection" in part.tables[0].note
