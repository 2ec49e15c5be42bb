"""A crossing in service, with real processes and a real device, and a model of what each change should do."""

import asyncio
import signal
import sys
from collections import Counter
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from tests.protocols.rig import io_map
from tests.service.running import Running, alive
from tests.support import free_port, until, write_files
from wayside.engine.retain import load_retained
from wayside.protocols.simulated import SimulatedDevices
from wayside.text.diagnostics import InputError

COILS = range(4)
MISTAKES = {
    "main.st": lambda path: path.write_text(path.read_text().replace("road :=", "raod :=")),
    "map.yaml": lambda path: path.write_text(path.read_text().replace("}", "", 1)),
    "rules.yaml": lambda path: path.write_text("format: 1\nrules: {x: {always: nothing}}\n"),
    "site.yaml": Path.unlink,
}


@dataclass(frozen=True)
class Edit:
    """Logic that opens the road and shows `number`. If `touchy`, it faults unless it ran from the start."""

    number: int = 1
    counter: str = "trains"
    type: str = "UDINT"
    coil: int = 0
    touchy: bool = False

    def files(self, rack):
        divisor = f"BOOL_TO_INT(first = {self.number})" if self.touchy else "1"
        return {
            "site.yaml": "format: 1\nscan: 20ms\nlogic: [main.st]\nio_map: map.yaml\n",
            "rules.yaml": "format: 1\nrules: {dark_if_open: {always: NOT (road AND lamp)}}\n",
            "map.yaml": f"""
                format: 1
                devices: {{rack: {rack}}}
                outputs:
                  road: {{device: rack, coil: {self.coil}}}
                  lamp: {{device: rack, coil: 9, safe: true}}
                  shown: {{device: rack, holding_register: 0, type: INT}}
                commands:
                  count: {{momentary: true}}
            """,
            "main.st": f"""
                VAR_GLOBAL RETAIN {self.counter} : {self.type}; END_VAR
                PROGRAM main
                VAR first : INT := {self.number}; END_VAR
                IF count THEN {self.counter} := {self.counter} + 1; END_IF;
                shown := {self.number} / {divisor};
                road := TRUE;
                lamp := FALSE;
                END_PROGRAM
            """,
        }


class Crossing:
    """Each action asserts its own outcome. `ran` is the stack of edits, and `counts` what is retained."""

    def __init__(self, folder):
        self._rack = f"{{host: 127.0.0.1, port: {free_port()}, timeout: 2s, stale_after: 9s}}"
        coils = "".join(f"  coil_{n}: {{device: rack, coil: {n}}}\n" for n in COILS)
        self.field = SimulatedDevices(
            io_map(
                f"devices: {{rack: {self._rack}}}\noutputs:\n{coils}"
                "  lamp: {device: rack, coil: 9, safe: true}\n"
                "  shown: {device: rack, holding_register: 0, type: INT}\n"
            )
        )
        self.site, self.fuse = folder / "site", folder / "fuse"
        self.on_disk, self.broken = Edit(0), ""
        self.ran, self.rejected, self.counts, self.first = [], set(), Counter(), 0
        self.edit()
        program = [sys.executable, Path(__file__).with_name("dying.py"), self.fuse]
        self.service = Running(self.site, folder / "state", flags=["--fall-back"], program=program)

    def edit(self, **changes):
        self.on_disk = replace(self.on_disk, number=self.on_disk.number + 1, **changes)
        write_files(self.site, self.on_disk.files(self._rack))
        self.broken = ""

    def spoil(self, name):
        write_files(self.site, self.on_disk.files(self._rack))
        MISTAKES[name](self.site / name)
        self.broken = name

    async def count(self):
        name = self.ran[-1].counter
        await self.service.ask("set", name="count", value=None)
        self.counts[name] += 1
        state, wanted = self.service.state, self.counts[name]
        await until(lambda: (saved := load_retained(state)) and saved.values.get(name, (0, 0))[1] == wanted)

    async def reload(self):
        wanted = not self.broken and self._can_take_over(self.on_disk)
        assert await self._accepts("reload") == wanted
        if wanted:
            self._took_over(self.on_disk)
        elif not self.broken and self.on_disk.coil == self.ran[-1].coil:
            self.rejected.add(self.on_disk)

    async def rollback(self):
        wanted = len(self.ran) > 1 and self._can_take_over(self.ran[-2])
        assert await self._accepts("rollback") == wanted
        if wanted:
            self.rejected.add(self.ran.pop())

    async def start(self, perhaps=None):
        """`perhaps` is an edit whose storing was cut short, so that it may be the last good site."""
        await self.service.__aenter__()
        falls_back = bool(self.broken) or self.on_disk in self.rejected
        if not falls_back:
            self._took_over(self.on_disk)
        elif perhaps and await self.service.get("main.first") == perhaps.number:
            self._took_over(perhaps)
        self.first = self.ran[-1].number
        assert ("site:fall_back" in await self.service.alarms()) == falls_back

    async def stop(self, how=signal.SIGKILL):
        children = self.service.children()
        assert await self.service.stop(how) == (0 if how == signal.SIGTERM else -how)
        await until(lambda: not any(map(alive, children)))
        assert "Traceback" not in self.service.log_file.read_text()

    async def make_safe(self):
        """What the unit does after a kill."""
        result = await self.service.cli("safe")
        assert result.returncode == 0, result.stderr
        self.assert_safe()

    async def is_killed_storing(self, steps, at_start):
        """Load the files on disk by a start or a reload, with a kill after that many steps of the storing."""
        self.fuse.write_text(str(steps))
        service, done = self.service, "running" if at_start else "logic reloaded"
        earlier = 0 if at_start else len(service.logged(done))
        if at_start:
            service.launch()
        else:
            service.process.send_signal(signal.SIGHUP)
        await until(lambda: service.process.poll() is not None or len(service.logged(done)) > earlier, 120)
        self.fuse.unlink()
        if service.process.poll() is None:
            self._took_over(self.on_disk)
            return False
        assert service.process.poll() == -signal.SIGKILL, service.log_file.read_text()
        return True

    def assert_safe(self):
        assert self._outputs() == ([], True, 0)

    async def assert_driven(self):
        """By the logic that should run, with every other coil safe, and with its count whole."""
        running = self.ran[-1]
        await until(
            lambda: self._outputs()[2] == running.number and self._outputs()[:2] == ([running.coil], False)
        )
        assert await self.service.get(running.counter) == self.counts[running.counter]
        differs = bool(self.broken) or self.on_disk != running
        assert bool((await self.service.ask("status"))["files_changed"]) == differs

    def assert_nothing_lost(self):
        saved = load_retained(self.service.state)
        found = {kept.name: kept.value[1] for kept in saved.shelf.kept}
        found |= {name: value for name, (_, value) in saved.values.items()}
        assert {name: value for name, value in found.items() if value} == +self.counts

    def _outputs(self):
        on = [n for n in COILS if self.field.get(f"coil_{n}")]
        return on, self.field.get("lamp"), self.field.get("shown")

    def _can_take_over(self, edit):
        return edit.coil == self.ran[-1].coil and not (edit.touchy and self.first != edit.number)

    def _took_over(self, edit):
        self.rejected.discard(edit)
        self.ran = [*self.ran, *([] if self.ran[-1:] == [edit] else [edit])][-10:]

    async def _accepts(self, change):
        try:
            await self.service.ask(change)
        except InputError as refusal:
            assert "was refused, and the old logic keeps running" in str(refusal)
            return False
        return True


@asynccontextmanager
async def crossing_in_service(folder):
    crossing = Crossing(folder)
    async with crossing.field:
        try:
            await crossing.start()
            await crossing.count()
            await crossing.assert_driven()
            yield crossing
        finally:
            crossing.service.process.kill()
            await asyncio.to_thread(crossing.service.process.wait)
