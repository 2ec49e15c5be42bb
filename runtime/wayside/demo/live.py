"""The simulated field in real time, behind devices that the real service reads and writes."""

from __future__ import annotations

import asyncio
import time
from collections.abc import Callable, Mapping
from typing import Any, Protocol

from wayside.demo.actions import Actions, describe_fault
from wayside.demo.plant import LivePlant
from wayside.demo.traffic import Traffic
from wayside.engine.plant import CompiledPlant
from wayside.lang.types import Raw
from wayside.model.requests import Refused, Why
from wayside.sim.links import Links
from wayside.sim.plant import Plant
from wayside.site import Site
from wayside.site.layout import for_layout

_TICK = 0.01


class Devices(Protocol):
    def set(self, tag: str, value: Raw) -> None: ...
    def get(self, tag: str) -> Raw: ...
    def silence(self, device: str, silent: bool) -> None: ...


def _ignore(text: str) -> None:
    pass


class LiveField:
    """Making one puts every input at rest. It serves the panel as a `model.demo.Demo`.

    `say` is given a line for each event, and `press` each momentary command that an attendant presses.
    `compiled` is the site's plant, if it has one.
    """

    def __init__(
        self,
        site: Site,
        devices: Devices,
        say: Callable[[str], None] = _ignore,
        press: Callable[[str], None] = _ignore,
        clock: Callable[[], int] = time.monotonic_ns,
        compiled: CompiledPlant | None = None,
    ) -> None:
        self._devices, self._say, self._press, self._clock = devices, say, press, clock
        plant = for_layout(Plant, site.layout)(site.io_map, site.layout, clock())
        self._field = plant.field
        # An operator's commands do not come this way, so any output may have cause to be as it is.
        self._field.touched = True
        self._safe = dict(self._field.outputs)
        self._links = Links(self._field, site.io_map, devices.silence)
        self._model = LivePlant(plant, site, compiled) if compiled else None
        self._traffic = for_layout(Traffic, site.layout)(plant, say)
        self._actions = Actions(plant, site.io_map, self._traffic).offered
        self._actions |= {action.id: action for action in self._model.actions()} if self._model else {}
        self.actions = [action.described() for action in self._actions.values()]
        for tag, value in self._field.inputs.items():
            devices.set(tag, value)

    async def run(self) -> None:
        """Keep the field going until cancelled."""
        while True:
            self.tick()
            await asyncio.sleep(_TICK)

    def start_traffic(self) -> None:
        self.tick()
        self._traffic.start()

    def tick(self) -> None:
        """Bring the field and the devices up to the present."""
        field = self._field
        field.advance(self._clock())
        outputs = {tag: self._devices.get(tag) for tag in field.outputs}
        # The field cannot see the controller. One that is stopped or faulted leaves every output safe.
        field.set_running(outputs != self._safe)
        self._links.write(outputs)
        if self._model:
            self._model.follow_inputs()
        for tag, value in self._links.read().items():
            if tag in field.inputs:
                self._devices.set(tag, value)
        while field.presses:
            self._press(field.presses.pop(0))
        while field.failures:
            self._say(f"FAILURE: {field.failures.pop(0).message}")
        while field.warnings:
            self._say(f"warning: {field.warnings.pop(0).message}")

    def read(self, tag: str) -> Raw:
        """An input or an output as it is in the field. A silent device may hold something else."""
        field = self._field
        return field.inputs[tag] if tag in field.inputs else field.outputs[tag]

    @property
    def view(self) -> dict[str, Any]:
        """Positions are metres, speeds are m/s, and a gate is 0 when up and 1 when down."""
        equipment = self._field.views.items()
        return {
            **{kind: {name: look() for name, look in parts.items()} for kind, parts in equipment},
            **self._traffic.view(),
            **({"plant": self._model.view()} if self._model else {}),
            "faults": [describe_fault(fault) for fault in self._field.active_faults],
        }

    async def act(self, action: str, fields: Mapping[str, str]) -> str:
        """Do one of `actions` and say what was done. Raises Refused."""
        if action not in self._actions:
            raise Refused(Why.UNKNOWN, f"the demo has no action `{action[:60]}`")
        self.tick()
        try:
            done = self._actions[action](fields)
        except ValueError as error:
            raise Refused(Why.RANGE, str(error)) from None
        self.tick()
        return done
