"""`wayside demo` from wire to wire: a train, real Modbus/TCP, the real service, an OPC UA client."""

import asyncio
import json
import os
import re
import signal
import subprocess

import psutil
import pytest
from asyncua import Client
from rich.text import Text

from tests.protocols.modbus.driver.serial_bus import Terminal
from tests.service.running import alive, on_free_ports
from tests.service.tank import edit
from tests.support import WAYSIDE, free_port, until, wayside
from wayside.demo.display import fitted
from wayside.demo.picture import Item, Picture
from wayside.demo.run import default_site, stand_ins
from wayside.site import load_site


class Values(list):
    def datachange_notification(self, node, value, data):
        self.append(value)


async def test_demo_sends_a_train_that_an_opcua_client_sees_and_ctrl_c_leaves_all_safe(tmp_path):
    folder = on_free_ports(default_site(), tmp_path / "site")
    site, shown = load_site(folder), tmp_path / "shown.txt"
    with shown.open("w") as out:
        demo = await asyncio.create_subprocess_exec(
            *WAYSIDE, "demo", folder, stdout=out, stderr=subprocess.STDOUT, start_new_session=True
        )
    try:
        await until(lambda: "is ready" in shown.read_text() or demo.returncode is not None, 120)
        assert f"opc.tcp://{site.servers['opcua'].listen}" in shown.read_text()
        assert f"http://{site.servers['web'].listen}/" in shown.read_text()
        assert re.search(r"demo, password \w{12}", shown.read_text())

        values = Values()
        async with Client(f"opc.tcp://{site.servers['opcua'].listen}", timeout=30) as client:
            subscription = await client.create_subscription(50, values)
            await subscription.subscribe_data_change(client.get_node("ns=2;s=us127_xr"))
            sent = await until(lambda: re.search(r" 0:(\d\d\.\d)  train 1 is sent", shown.read_text()))
            await until(lambda: values[-2:] == [True, False], 150)
        assert float(sent[1]) < 15
        await until(
            lambda: re.search(r"(?s)open.*WARNING, lights flashing.*barrier: rising", shown.read_text())
        )

        children = psutil.Process(demo.pid).children(recursive=True)
        os.killpg(demo.pid, signal.SIGINT)
        assert await asyncio.wait_for(demo.wait(), 60) == 0
    finally:
        if demo.returncode is None:
            demo.kill()
    assert shown.read_text().rstrip().endswith("The outputs are safe.")
    assert "Traceback" not in shown.read_text()
    assert len(children) >= 2
    assert not any(map(alive, children))


def test_demo_never_aims_at_a_real_device(tank):
    edit(tank / "map.yaml", "127.0.0.1", "192.0.2.7")
    remote = "  tower: {endpoint: 'opc.tcp://tower.example:4840', security: none}\ninputs:"
    edit(tank / "map.yaml", "inputs:", remote)
    devices = stand_ins(load_site(tank).io_map).devices
    assert [device.address.host for device in devices.values()] == ["127.0.0.1", "127.0.0.1"]
    assert devices["rack"].address != devices["tower"].address


def test_demo_gives_each_serial_port_one_stand_in(tank):
    ports = {"a": "/dev/ttyUSB0, unit: 1", "b": "/dev/ttyUSB0, unit: 2", "c": "/dev/ttyUSB1"}
    entries = "".join(f"  {name}: {{serial: {port}}}\n" for name, port in ports.items())
    edit(tank / "map.yaml", "inputs:", f"{entries}inputs:")
    _, a, b, c = (str(device.address) for device in stand_ins(load_site(tank).io_map).devices.values())
    assert a == b != c
    assert not any(path.startswith("/dev/") for path in (a, c))


@pytest.mark.slow
async def test_demo_plays_rtu_devices_for_probe_and_trace_and_leaves_the_maps_port_alone(tank, tmp_path):
    heard, shown, temporary = [], tmp_path / "shown.txt", tmp_path / "temporary"
    real = Terminal(heard.append)
    temporary.mkdir()
    rack = re.search(r"protocol: modbus-tcp, host: \S+ port: \d+", (tank / "map.yaml").read_text())[0]
    edit(tank / "map.yaml", rack, f"serial: {real.path}")
    meter = f"  meter: {{protocol: modbus-rtu-over-tcp, host: 127.0.0.1, port: {free_port()}}}"
    edit(tank / "map.yaml", "inputs:", f"{meter}\ninputs:\n  flow: {{device: meter, ref: 30001, type: INT}}")

    async def ask(command, *words):
        return (await asyncio.to_thread(wayside, command, tank, *words)).stdout

    async def both_are_ok():
        return (await ask("get", "rack_ok", "meter_ok")).count("TRUE") == 2

    with shown.open("w") as out:
        demo = await asyncio.create_subprocess_exec(
            *WAYSIDE, "demo", tank, stdout=out, stderr=out, env=os.environ | {"TMPDIR": str(temporary)}
        )
    try:
        await until(lambda: "is ready" in shown.read_text() or demo.returncode is not None, 120)
        await until(both_are_ok)
        assert "01 04 00 00 00 01 31 ca" in (await ask("trace", "meter", "--count", "4")).lower()
        probed = json.loads(await ask("probe", "rack", "running", "--json"))
        assert (probed["running"], probed["values"][0]["value"]) == (True, 1)
        demo.terminate()
        assert await asyncio.wait_for(demo.wait(), 60) == 0
    finally:
        real.close()
        if demo.returncode is None:
            demo.kill()
    assert shown.read_text().rstrip().endswith("The outputs are safe.")
    assert (heard, list(temporary.iterdir())) == ([], [])


def test_site_with_no_layout_is_shown_as_its_inputs_and_outputs(tank):
    shown = Picture(load_site(tank), lambda tag: tag == "pump").items({})
    assert [(item.name, item.words) for item in shown[:2]] == [("low", "FALSE"), ("pump", "TRUE")]


def test_picture_fits_a_small_terminal_and_keeps_what_is_busy():
    equipment = [Item(f"street {n}", "open, gates up", Text("o o"), busy=n == 59) for n in range(60)]
    rows = [row.plain for row in fitted(equipment, width=60, room=8)]
    assert len(rows) == 8
    assert max(map(len, rows)) <= 60
    assert any("street 59" in row for row in rows)
