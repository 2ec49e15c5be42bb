from wayside.rail.demo.picture import RailPicture
from wayside.site import load_site
from wayside.site.shipped import shipped_sites


def test_every_shipped_site_has_all_its_equipment_drawn():
    for site in map(load_site, shipped_sites().values()):
        layout, picture = site.layout, RailPicture(site, lambda tag: False)
        expected = len(layout.crossings) + len(layout.signals) + len(layout.spans)
        assert len(picture.items({})) >= expected > 0
        assert [len(line) for line in picture.lines({}, 80)] == [79] * len(layout.tracks) + [0]
