import asyncio
import json

import pytest

from tests.protocols.probing import pasted, probe
from tests.protocols.rig import Scanner, io_map
from tests.support import free_port, until
from wayside.model.requests import Refused

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.usefixtures("in_process")]

POINTS = """
inputs: {level: {device: tower, node: "nsu=urn:tower;s=Level", type: REAL}}
outputs: {lamp: {device: tower, node: "ns=2;s=Lamp"}}
"""


def site(tower, points="", more="security: none"):
    return f"devices: {{tower: {tower.entry(more, stale_after='2s')}}}\n{points}"


def nodes(view):
    return {it["name"]: it for it in view.facts["nodes"]}


async def test_the_top_of_the_tree_is_listed_and_its_lines_load(tower, service):
    service("write", lambda ask, request: pytest.fail("a probe wrote"))
    found = nodes(await probe(io_map(site(tower, POINTS)), "tower"))
    assert (found["Level"]["value"], found["Level"]["tags"]) == (2.5, ["level"])
    assert (found["Many"]["value"], found["Server"]["class"]) == ([1, 2], "object")
    assert "ServerStatus" not in found
    view = await probe(
        io_map(site(tower)), "tower", "ns=2;s=a;b=c", "objects/name", "Many", "nsu=urn:tower;s=Level"
    )
    async with Scanner(site(tower, pasted(*view.suggestions))) as scanner:
        await scanner.until(tower_ok=True, a_b_c=7, name="north", many=1, level=2.5)


async def test_an_error_is_never_a_value(tower):
    await tower.set("Level", 9.0, status=0x40000000)
    view = await probe(io_map(site(tower, POINTS)), "tower", "level", "ns=2;s=Nope", "Lamb", "nsu=urn:no;i=1")
    assert ([it["value"] for it in view.facts["nodes"]], view.suggestions) == ([None, None], [])
    for words in ("Level: Uncertain", "BadNodeIdUnknown", "Did you mean `Lamp`", "lacks that namespace"):
        assert any(words in problem for problem in view.problems)
    nobody = io_map(f"devices: {{tower: {{endpoint: 'opc.tcp://127.0.0.1:{free_port()}'}}}}")
    assert (await probe(nobody, "tower")).problems == [
        "`tower` does not answer: cannot connect: connection refused"
    ]


@pytest.mark.parametrize("more", ["security: none", "request_pause: 5ms"])
async def test_a_browse_that_hangs_holds_up_no_write_and_loses_no_device(tower, service, monkeypatch, more):
    async def hang(connection, node, most):
        browsing.set()
        await asyncio.Event().wait()

    browsing, sessions = asyncio.Event(), []
    service("create_session", lambda ask, request: sessions.append(request) or ask())
    async with Scanner(site(tower, POINTS, more)) as scanner:
        await scanner.until(tower_ok=True)
        assert nodes(await probe(scanner.map, "tower", "Speed", field=scanner.field))["Speed"]["value"] == 0
        for query in (
            {"do": "write"},
            {"do": "call"},
            {"do": "read", "items": [[[2, "s=Lamp"], 13, 0]] * 61},
        ):
            with pytest.raises(Refused, match="only browse and read"):
                await scanner.field.probe("tower", json.dumps(query))
        monkeypatch.setattr("wayside.protocols.opcua.driver.connection.ClientConnection.browse", hang)
        probing = asyncio.create_task(probe(scanner.map, "tower", field=scanner.field))
        await browsing.wait()
        scanner.outputs["lamp"] = True
        await until(lambda: tower.get("Lamp").Value)
        assert not probing.done()
        assert (await probing).problems == ["`tower` does not answer: no reply in time"]
    assert ([ok for name, ok in scanner.history if name == "tower_ok"], len(sessions)) == ([True], 1)
