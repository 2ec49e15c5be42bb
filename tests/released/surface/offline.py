"""The commands that need no running site: their exit statuses, JSON and CSV."""

import asyncio
from importlib.util import find_spec
from pathlib import Path

from tests.released.stored import edit, move_to_free_ports, stored_copy, stored_log
from tests.released.surface.shapes import note_result
from tests.support import wayside, write_files

_FILES = {
    "broken.st": "PROGRAM main nothing := 1; END_PROGRAM",
    "lamp/site.yaml": "{format: 1, logic: [main.st], io_map: io_map.yaml}",
    "lamp/main.st": "PROGRAM main lamp := button; END_PROGRAM",
    "lamp/io_map.yaml": """
        format: 1
        devices:
          rack: {protocol: modbus-tcp, host: 127.0.0.1}
          tower: {protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14840"}
        inputs:
          button: {device: rack, holding_register: 0}
          remote: {device: tower, node: "ns=2;s=Remote"}
        outputs:
          lamp: {device: rack, coil: 0}
        """,
    "lamp/rules.yaml": """
        format: 1
        rules:
          follows: {always: lamp = button, assume: [rack_ok]}
          dark: {always: NOT lamp}
        """,
    "lone.st": "PROGRAM main VAR dark : BOOL; END_VAR dark := NOT FALSE; END_PROGRAM",
    "follows/site.yaml": "{format: 1, logic: [../lamp/main.st], io_map: ../lamp/io_map.yaml}",
    "follows/rules.yaml": "{format: 1, rules: {follows: {always: lamp = button}}}",
    "fails.yaml": "{format: 1, steps: [{expect: lamp, within: 1s}]}",
    "provokes.yaml": "{format: 1, provokes: [dark], steps: [{set: {button: true}, expect: lamp}]}",
    "io.csv": """
        section,tag,device,coil,discrete_input,input_register,holding_register,type,host,x-note
        device,rack,,,,,,,127.0.0.1,
        DI,a,rack,,0,,,,,
        AI,b,rack,,,0,,INT,,
        DO,c,rack,0,,,,,,
        AO,d,rack,,,,0,INT,,
        """,
}
# Copies of Mill Road, each with one edit.
_EDITS = {
    "slower": ("main.st", "T#400ms", "T#500ms"),
    "rescaled": ("io_map.yaml", "scale: 0.25", "scale: 0.5"),
    "faster": ("layout.yaml", "20mph", "40mph"),
}
_SWEEP = "--length 600ft --step 20mph --jobs 1 --json"
_RUNS = {
    "sweep (within limits)": f"sweep site --out swept {_SWEEP} --no-failures",
    "sweep (a limit is broken)": f"sweep faster/site --out swept-faster {_SWEEP}",
    "prove (proved)": "prove lamp --rule follows --json",
    "prove (violated)": "prove lamp --rule dark --out dark --json",
    "prove (the logic can fault)": "prove site --out faults --json",
    "check (good)": "check site --json",
    "check (warnings)": "check lamp --json",
    "check (a mistake in a file)": "check broken.st --json",
    "check (no such site)": "check missing --json",
    "check (no such flag)": "check site --no-such-flag",
    "sim (passes)": "sim site --json",
    "sim (fails)": "sim lamp fails.yaml provokes.yaml --json",
    "log (recorded)": "log site --state state --json",
    "log --trains (flagged)": "log site --state state --trains --json",
    "log (as CSV)": "log site --state state --format csv",
    "log --trains (as CSV)": "log site --state state --trains --format csv",
    "replay (same)": "replay site --state state --json",
    "replay (differs)": "replay slower/site --state slower/state --json",
    "replay (undecided)": "replay rescaled/site --state rescaled/state --since {reset} --json",
    "replay --at (recorded)": "replay site --state state --at {force} --tag west_tr,trains,battery --json",
    "safe (no device answers)": "safe unplugged/site --state unplugged/state --json",
    "status (not running)": "status site --state state --json",
    "user list (three accounts)": "user list site --state state --json",
    "map export (good)": "map export every_key.yaml",
    "map import (other headings)": "map import io.csv",
    "new (good)": "new fresh",
}
if find_spec("wayside.cli.hazards"):  # This also collects the surface of 0.1.0.
    _RUNS |= {
        "hazards (none)": "hazards lamp --only remote --effort 0.01 --out safe --json",
        "hazards (found)": "hazards lamp --only button --effort 0.01 --out found --json",
    }
if find_spec("wayside.cli.mutate"):
    _RUNS |= {
        "mutate (all caught)": "mutate follows --jobs 1 --json",
        "mutate (unnoticed)": "mutate lone.st --jobs 1 --json",
        "mutate (already fails)": "mutate lamp --jobs 1 --json",
    }
if find_spec("wayside.lang.provided"):
    _RUNS["check (the layout)"] = "check jackson --layout --json"
if find_spec("wayside.cli.sheet"):
    _RUNS |= {
        "sheet (nothing fails)": "sheet lone.st --json",
        "sheet (no verdict)": "sheet lamp --no-prove --json",
        "sheet (a limit is broken)": "sheet faster/site --out filed --step 40mph --no-prove --jobs 1 --json",
    }
if find_spec("wayside.cli.ports"):
    _FILES |= {
        f"{image}/etc/wayside/bus/{name}": text
        for image in ("image", "stale")
        for name, text in {
            "site.yaml": "{format: 1, logic: [../../../../lone.st], io_map: io_map.yaml}",
            "io_map.yaml": "{format: 1, devices: {meter: {serial: /dev/ttyUSB0}}}",
        }.items()
    }
    _RUNS |= {
        "ports (installed)": "ports image/etc/wayside/bus --install --json",
        "ports (out of date)": "ports stale/etc/wayside/bus --json",
        "ports (not an installed site)": "ports lamp --install --json",
    }
if find_spec("wayside.cli.checkout"):
    # A record in format 1, whose pass must go on counting.
    _FILES["checked/checkout.json"] = Path(__file__).with_name("checkout.json").read_text()
    _RUNS |= {
        "checkout (passed)": "checkout lamp lamp --report --state checked --json",
        "checkout (untested)": "checkout lamp --report --state unchecked --json",
        "checkout (no such point)": "checkout lamp nothing --report --json",
    }
if find_spec("wayside.cli.why"):
    _RUNS |= {
        "why --at (explained)": "why site mill_xr --state state --at {force} --json",
        "why --at (an alarm)": "why site force:west_tr --state state --at {force} --json",
        "why (not running)": "why site mill_xr --state state --json",
    }
_CSV = ("log (as CSV)", "log --trains (as CSV)")


async def collect(facts, folder):
    stored_copy(folder)
    write_files(folder, {**_FILES, "every_key.yaml": Path(__file__).with_name("every_key.yaml").read_text()})
    if find_spec("wayside.cli.ack"):
        edit(
            folder / "every_key.yaml",
            "alarm: true, safe: true, at:",
            "alarm: true, priority: high, safe: true, at:",
        )
    for name, (file, old, new) in _EDITS.items():
        edit(stored_copy(folder / name)[0] / file, old, new)
    move_to_free_ports(stored_copy(folder / "unplugged")[0])
    times = {event["kind"]: event["time"] for event in stored_log()}
    at_once = asyncio.Semaphore(2)

    async def run(label, line):
        words = line.format_map(times).split()
        async with at_once:
            result = await asyncio.to_thread(wayside, *words, cwd=folder)
        note_result(facts, label, result)
        columns = result.stdout.partition("\n")[0].split(",")
        if label in _CSV:
            command = label.partition(" (")[0]
            facts["csv"].update(f"{command} column {n}: {name}" for n, name in enumerate(columns, 1))
        elif label == "map export (good)":
            facts["csv"].update(f"map export column: {name}" for name in columns)

    await asyncio.gather(*(run(label, line) for label, line in _RUNS.items()))
