"""A joint that is moved in layout.yaml alone moves for the logic and for the simulator."""

import shutil

import pytest

from tests.support import ROOT
from wayside.sim.report.tables import result_text
from wayside.sim.runner import run_case
from wayside.sim.suite import load_suite
from wayside.site import load_site

# BA is now 500 ft long on t1. Timed over its old 600 ft, the train at 50 mph would seem to be over 53 mph.
WHEATON = """
each:
  - {track: t1, speed: 54mph, from: 2974ft, to: 2977ft}
  - {track: t1, speed: 50mph, from: 2297ft, to: 2300ft}
  - {track: t2, speed: 54mph, from: 2874ft, to: 2877ft}
trains:
  train: {track: <track>, direction: west, speed: <speed>, from: 5000ft, length: 60ft}
passages:
  - {crossing: west, starts_at: [<from>, <to>]}
"""
# Circuit 11 now reaches into Ninth's approach, so a train there starts Ninth and delays the home signal.
GARY = """
steps:
  - {set: {tolleston_eb_home_at_stop: true}, expect: NOT tolleston_eb_home_permit}
  - {after: 1s, fault: {failed_circuit: eb_11_tr}}
  - {after: 7s, set: {tolleston_eb_home_at_stop: false}}
  - {expect: NOT ninth_xr, within: 1s}
  - {expect: tolleston_eb_home_permit, not_before: 19s, within: 21s}
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "old", "new", "scenario"),
    [("wheaton", "2876ft", "2976ft", WHEATON), ("gary", "215ft", "320ft", GARY)],
    ids=["wheaton", "gary"],
)
def test_the_warning_starts_where_the_layout_now_has_it(tmp_path, name, old, new, scenario):
    shutil.copytree(ROOT / "io_maps", tmp_path / "io_maps")
    folder = shutil.copytree(ROOT / "config" / name, tmp_path / "config" / name)
    layout, path = folder / "layout.yaml", tmp_path / "moved.yaml"
    # The first two are the sides of the joint on the first track.
    layout.write_text(layout.read_text().replace(old, new, 2))
    path.write_text(scenario)
    suite = load_suite(load_site(folder).in_python(), [path])
    results = [run_case(suite, case) for case in suite.cases]
    assert results and not [result_text(result) for result in results if result.failures]
