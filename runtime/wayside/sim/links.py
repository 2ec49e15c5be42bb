"""The links between the controller and its devices, which an outage cuts."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from wayside.lang.types import Raw
from wayside.sim.field import Field, Timer
from wayside.site.map.io_map import IoMap

OUTAGE = "outage"
EVERY_DEVICE = "all"


class Links:
    """A silent device's points freeze. After its `stale_after`, the controller gives up on its inputs, and
    the device's own watchdog makes its outputs safe.

    `silenced` is called with a device's name and whether it is now silent.
    """

    def __init__(
        self, field: Field, io_map: IoMap, silenced: Callable[[str, bool], None] | None = None
    ) -> None:
        self._field, self._map, self._silenced = field, io_map, silenced
        self._silent: dict[str, list[Timer]] = {}
        self._commanded = dict(field.outputs)
        #: The inputs and `<device>_ok` flags as the controller has them.
        self.seen: dict[str, Raw] = field.inputs | {f"{name}_ok": True for name in io_map.devices}
        #: What an outage has changed in them. `read` gives it, with the field's own changes.
        self.changed: dict[str, Raw] = {}
        #: The inputs that the controller has given up on.
        self.stale: set[str] = set()
        for target in (*io_map.devices, EVERY_DEVICE):
            field.faults[OUTAGE, target] = self._follow_faults

    def write(self, outputs: Mapping[str, Raw]) -> None:
        """Send outputs toward the field."""
        self._commanded.update(outputs)
        if self._silent:
            points = self._map.outputs
            outputs = {tag: value for tag, value in outputs.items() if points[tag].device not in self._silent}
        self._field.write(outputs)

    def read(self) -> dict[str, Raw]:
        """What has changed in `seen` since the last call."""
        changed = self._field.take_changes()
        if self._silent:
            points = self._map.inputs
            changed = {tag: value for tag, value in changed.items() if points[tag].device not in self._silent}
        if self.changed:
            changed, self.changed = self.changed | changed, {}
        self.seen.update(changed)
        return changed

    def _follow_faults(self, _: bool) -> None:
        faults = self._field.active_faults
        # What the device read before it fell silent has already been sent.
        self.changed = self.read()
        for name, device in self._map.devices.items():
            silent = (OUTAGE, name) in faults or (OUTAGE, EVERY_DEVICE) in faults
            if silent == (name in self._silent):
                continue
            self._field.cut_off((p.name for p in self._map.outputs.values() if p.device == name), silent)
            if silent:
                polls = {point.poll or 0 for point in self._map.inputs.values() if point.device == name}
                self._silent[name] = [
                    self._field.after(device.stale_after + poll, partial(self._go_stale, name, poll))
                    for poll in sorted(polls | {0})
                ]
            else:
                for timer in self._silent.pop(name):
                    timer.cancel()
                self._come_back(name)
            if self._silenced:
                self._silenced(name, silent)

    def _go_stale(self, device: str, poll: int) -> None:
        """An input with a `poll` of its own may stay good for that much longer."""
        self.changed[f"{device}_ok"] = False
        inputs = [p for p in self._map.inputs.values() if p.device == device and (p.poll or 0) == poll]
        self.stale.update(point.name for point in inputs)
        self.changed |= {point.name: point.safe for point in inputs if not point.hold}
        self._field.write({p.name: p.safe for p in self._map.outputs.values() if p.device == device})

    def _come_back(self, device: str) -> None:
        inputs, outputs = self._field.inputs, self._commanded
        self.changed[f"{device}_ok"] = True
        self.stale -= {p.name for p in self._map.inputs.values() if p.device == device}
        self.changed |= {p.name: inputs[p.name] for p in self._map.inputs.values() if p.device == device}
        self._field.write({p.name: outputs[p.name] for p in self._map.outputs.values() if p.device == device})
