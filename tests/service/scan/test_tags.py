from tests.service.rig import ENGINEER
from wayside.model.records import Scan


def recorded(rig, name):
    scans = (record for record in rig.records if isinstance(record, Scan))
    return [raw for scan in scans for slot, raw in scan.changes if slot == rig.hub.slot(name)]


async def test_an_input_is_reported_as_logic_sees_it_through_a_force(rig):
    def give(*values):
        for value in values:
            rig.set("low", value)
            rig.scan()

    give(True, True, False)
    assert recorded(rig, "low") == [True, False]
    await rig.hub.force("low", True, ENGINEER)
    give(True, False)
    assert recorded(rig, "low") == [True, False, True]
    await rig.hub.unforce("low", ENGINEER)
    give(True)
    assert recorded(rig, "low") == [True, False, True, False, True]
