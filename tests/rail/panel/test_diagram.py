from tests.rail.analogue import LAYOUT, write_mill
from wayside.rail.panel.diagram import TrackDiagram
from wayside.site import load_site


def test_an_approach_that_shares_its_rails_gets_a_lane_and_each_exit_gate_faces_an_entrance(tmp_path):
    layout = LAYOUT.replace("far: 1020m, near: 20m", "far: 1020m, near: 0m")
    drawing = TrackDiagram(load_site(write_mill(tmp_path, layout)))
    (track,), (crossing,) = drawing.diagram["tracks"], drawing.diagram["crossings"]
    assert {each["tag"]: each["lane"] for each in track["approaches"]} == {"west_ez": 0, "east_ez": 1}
    assert [(gate["place"], gate["exit"]) for gate in crossing["gates"]] == list(enumerate([0, 0, 1, 1]))
    assert {"west_ez", "mill_no_preempt", "mill_north_exit_gate_down"} <= set(drawing.charted)
