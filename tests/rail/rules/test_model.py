"""A rule about a train: how it is written, where it is left out, and which ways it speaks of."""

import pytest

from tests.rail.rules.sites import WARNED, copied, site_with
from tests.sim.sites import SITE, io_map, write_site
from wayside import Controller, InputError
from wayside.engine.check import check_site
from wayside.rail.rules.ways import spots, ways_to
from wayside.site import load_site


def mistake(folder):
    with pytest.raises(InputError) as raised:
        check_site(load_site(folder))
    (found,) = raised.value.diagnostics
    assert (found.span.source.name.endswith("rules.yaml"), found.span.line) == (True, 2)
    return found.message, found.span.line_text[found.span.column - 1 :]


@pytest.mark.parametrize(
    ("rule", "message", "at"),
    [
        ("{train: {at: us128}, then: us127_xr}", "us128", "us128"),
        ("{train: {at: us127, track: [eb, nb]}, then: us127_xr}", "track", "nb]"),
        ("{train: {at: us127, direction: up}, then: us127_xr}", "direction", "up}"),
        ("{train: {at: us127, slowest: 70mph}, then: us127_xr}", "above the speed limit", "70mph"),
        ("{train: {at: us127, slowest: 0mph}, then: us127_xr}", "", "0mph"),
        ("{train: {track: eb}, then: us127_xr}", "has no `at`", "train"),
        ("{train: {at: us127}, then: us127_rx}", "us127_rx", "us127_rx"),
        ("{train: {at: us127}}", "no `then` or `after`", "r:"),
        ("{train: {at: us127}, when: TRUE, then: us127_xr}", "`when` does not go with `train`", "TRUE"),
        ("{train: {at: us127}, then: us127_xr, for: 2s}", "`for` does not go with `then`", "2s"),
        ("{trian: {at: us127}, then: us127_xr}", "unknown key `trian`", "trian"),
    ],
)
def test_a_mistake_is_located(tmp_path, rule, message, at):
    said, text = mistake(copied(tmp_path, "jackson", f"r: {rule}"))
    assert message in said and text.startswith(at)


def test_a_place_needs_a_layout(tmp_path):
    rules = "rules:\n  r: {train: {at: road}, then: lamp}"
    files = {"site.yaml": SITE, "io.yaml": io_map([], ["lamp"]), "rules.yaml": rules}
    write_site(tmp_path, files | {"main.st": "PROGRAM main lamp := TRUE; END_PROGRAM"})
    assert "no layout with a place `road`" in mistake(tmp_path)[0]


def test_a_track_must_lead_to_the_place(tmp_path):
    rule = "r: {train: {at: span, track: plant}, then: bridge_locked}"
    assert mistake(copied(tmp_path, "joliet", rule))[0] == "no train comes to `span` on `plant`"


def test_the_controller_leaves_the_rule_out_even_if_its_claim_does_not_compile(tmp_path):
    plc = Controller.load(copied(tmp_path, "jackson", "r: {train: {at: us127}, then: nonsense}"))
    plc.scan()
    assert not plc.broken_rules


def test_a_rule_speaks_of_every_track_and_direction_unless_it_names_some(tmp_path):
    rules = WARNED % "" + "\n  " + (WARNED % ", track: eb, direction: west").replace("warned", "one")
    site = site_with(tmp_path, "jackson", rules)
    every, one = ({(way.track, way.direction) for way in rule.ways(site.layout)} for rule in site.field_rules)
    assert (len(every), one, site.rules) == (4, {("eb", "west")}, ())


def test_the_ways_to_a_place_follow_the_switches():
    layout = load_site("joliet").layout
    found = {
        (way.entry, way.direction): ([name for name, _ in way.signals], [it[::2] for it in way.lies])
        for way in ways_to(layout, spots(layout)["span"])
    }
    assert found == {
        ("southward", "south"): (["signal_1"], [("switch_7", "reverse"), ("switch_6", "normal")]),
        ("northward_north", "south"): (["signal_2"], [("switch_8", "reverse"), ("switch_6", "reverse")]),
        ("southward", "north"): (["signal_15"], [("switch_12", "normal"), ("switch_10", "reverse")]),
        ("northward_south", "north"): (["signal_16"], [("switch_12", "reverse"), ("switch_10", "reverse")]),
    }
