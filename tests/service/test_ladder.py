"""A site whose logic is a ladder, while it runs and in its recording."""

from tests.service.rig import ENGINEER, Rig
from tests.site.conveyor import conveyor, site_of
from wayside.model.requests import Reload
from wayside.protocols.opcua.server.catalogue import Catalogue
from wayside.service.server.control_replies import select


async def test_an_edit_keeps_the_timers_and_edges_and_reports_only_what_was_declared(tmp_path):
    rig = Rig(site := site_of(tmp_path, conveyor()), tmp_path)
    rig.set("start", True)
    rig.advance(1)
    edited = conveyor().replace("T#2s", "T#1500ms").replace('"SUB"', '"ADD"')
    (site / "plc.xml").write_text(edited)
    facts = (await rig.hub.reload(ENGINEER, Reload("", dry_run=True))).facts
    assert (facts["lost"], facts["variables"]) == ([], {"added": [], "removed": [], "changed": []})
    await rig.hub.reload(ENGINEER)
    assert not rig["fan"] and not rig["main._edge_10.q"]
    rig.advance(0.6)
    assert rig["fan"]
    await rig.hub.reload(ENGINEER, Reload("", back=True))
    assert rig["motor"] and rig["main.delay.pt"] == 2 * 10**9


def test_the_variables_behind_wires_are_listed_only_when_asked_for(tmp_path):
    hub = Rig(site_of(tmp_path, conveyor()), tmp_path).hub

    def names(pattern):
        return [hub.image.variables[slot].name for slot in select(hub, [pattern])]

    for listed in (names("main"), names("*"), Catalogue(hub).parents):
        assert "main.used" in listed and not any("._" in name for name in listed)
    assert names("main._tmp*") == [
        "main._tmp_sub16_out",
        "main._tmp_div18_out",
        "main._tmp_time_to_int19_out",
    ]
