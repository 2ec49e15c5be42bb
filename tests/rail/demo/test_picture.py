from tests.rail.analogue import write_mill
from wayside.rail.demo.picture import RailPicture
from wayside.site import load_site
from wayside.site.shipped import shipped_sites


def test_every_shipped_site_has_all_its_equipment_drawn():
    for site in map(load_site, shipped_sites().values()):
        layout, picture = site.layout, RailPicture(site, lambda tag: False)
        expected = len(layout.crossings) + len(layout.signals) + len(layout.spans)
        assert len(picture.items({})) >= expected > 0
        assert [len(line) for line in picture.lines({}, 80)] == [79] * len(layout.tracks) + [0]


def test_a_present_day_crossing_has_its_readings_gates_loops_and_traffic_signal(tmp_path):
    tags = {"west_ez": 50.0, "east_ez": 99.95, "island_tr": True}
    picture = RailPicture(load_site(write_mill(tmp_path)), lambda tag: tags.get(tag, False))
    view = {
        "gates": {"mill_north": 1.0, "mill_north_exit": 0.5},
        "loops": {"mill": {"vehicle": True, "trapped": False}},
        "traffic_signals": {"mill": {"phase": "clear", "cars": 2, "of": 4}},
    }
    items = {item.name: item for item in picture.items(view)}
    assert {name: item.words for name, item in items.items()} == {
        "mill": "WARNING, lights flashing",
        "mill_north": "down",
        "mill_north_exit": "falling",
        "mill loops": "vehicle",
        "mill traffic signal": "track-clearing green, called, NOT HEALTHY",
        "west_ez": "occupied",
        "east_ez": "clear",
    }
    assert items["west_ez"].picture.plain.strip() == "EZ  50.0 at -520 m"
    assert picture.lines(view, 20)[0].plain == "main  ━━━━──╫──────"
    for broken in (120.0, float("nan")):
        tags["east_ez"] = broken
        assert picture.items(view)[-1].words == "OUT OF RANGE"
        assert picture.lines(view, 20)[0].plain.endswith("╫╌╌╌╌╌╌")
