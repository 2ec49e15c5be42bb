"""A site's logic in virtual time, for tests and experiments."""

from __future__ import annotations

import math
import os
import warnings
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from typing import Any, get_args

from wayside.engine.build import compile_site
from wayside.engine.image import Image, slot_name
from wayside.engine.machine import LogicFault, Machine
from wayside.host.collector import collector_paused
from wayside.lang.ir import Role
from wayside.lang.types import BOOL, Raw
from wayside.lang.values import from_python, to_python
from wayside.site import load_site
from wayside.site.settings import Engine
from wayside.text.durations import SECOND


class Controller:
    """The engine that runs in the field, with no network, no disk state and no real clock.

    Inputs start at their safe values and every `<device>_ok` is TRUE. A value that you set stays until you
    or the logic change it. A logic fault does what it does in the field: outputs go safe and `state` becomes
    FAULT. It raises no exception, but gives a RuntimeWarning.
    """

    def __init__(self, image: Image, period: int) -> None:
        """Use `load`."""
        self._image = image
        self._period = period
        self._now = self._skipped = 0
        self._machine = Machine(image)
        for slot, variable in enumerate(image.variables):
            if variable.role is Role.QUALITY:
                self._machine.set(slot, True)

    @classmethod
    def load(cls, site: str | os.PathLike[str], engine: Engine | None = None) -> Controller:
        """Compile a site folder, a site.yaml, a shipped site or a lone file of logic. Raises InputError.

        An `engine` takes the place of the one in site.yaml.
        """
        if engine not in (None, *get_args(Engine)):
            raise ValueError(f"the engine is one of {', '.join(get_args(Engine))}, not {engine!r}")
        with collector_paused():
            loaded = load_site(Path(site))
            if engine:
                loaded = replace(loaded, engine=engine, engine_span=None)
            return cls(compile_site(loaded).image, loaded.period)

    def restarted(self) -> Controller:
        """A new controller on the same logic, as after a power cut: only RETAIN variables carry over."""
        fresh = Controller(self._image, self._period)
        fresh._machine.restore(self._machine.state(retained_only=True), 0)
        return fresh

    @property
    def engine(self) -> str:
        """What runs the logic: `native` or `python`."""
        return self._image.engine

    @property
    def period(self) -> float:
        """Seconds from one scan to the next."""
        return self._period / SECOND

    @property
    def time(self) -> float:
        """The logic time of the next scan, in seconds."""
        return self._now / SECOND

    @property
    def state(self) -> str:
        """RUN or FAULT."""
        return "FAULT" if self._machine.fault else "RUN"

    @property
    def fault(self) -> LogicFault | None:
        """What stopped the logic, with its `message`, `file` and `line`."""
        return self._machine.fault

    @property
    def broken_rules(self) -> tuple[str, ...]:
        """The rules of rules.yaml that the last scan broke."""
        return self._machine.broken_rules()

    @property
    def rule_errors(self) -> dict[str, str]:
        """Those of `broken_rules` that could not be evaluated, each with the reason."""
        return self._machine.rule_errors()

    def __contains__(self, name: str) -> bool:
        return slot_name(self._image.slots, name) in self._image.slots

    def __getitem__(self, name: str) -> Any:
        slot = self._image.slots.get(name)
        if slot is None:
            runtime = {
                "runtime.state": self.state,
                "runtime.scans": (self._now - self._skipped) // self._period,
                "runtime.missed": self._skipped // self._period,
            }
            if name.lower() in runtime:
                return runtime[name.lower()]
            slot = self._image.slot(name)
        raw = self._machine.get(slot)
        return raw if raw is True or raw is False else to_python(self._image.variables[slot].type, raw)

    def __setitem__(self, name: str, value: Any) -> None:
        slot = self._image.slots.get(name)
        slot = self._image.slot(name) if slot is None else slot
        variable = self._image.variables[slot]
        if variable.constant:
            raise ValueError(f"`{name}` is a constant")
        if variable.type is not BOOL or not isinstance(value, bool):
            try:
                value = from_python(variable.type, value)
            except (TypeError, ValueError) as error:
                raise type(error)(f"cannot set `{name}`: {error}") from None
        self._machine.set(slot, value)

    def scan(self) -> None:
        """Run one scan."""
        machine = self._machine
        before = machine.fault
        machine.scan(self._now)
        self._now += self._period
        if machine.fault is not before:
            self._warn()

    def advance(self, seconds: float | timedelta) -> None:
        """Run as many scans as fit in `seconds`."""
        until = self._after(seconds)
        machine = self._machine
        before = machine.fault
        while self._now < until:
            self._now = machine.run(self._now, self._period, until)
        if machine.fault is not before:
            self._warn()

    def skip(self, seconds: float | timedelta) -> None:
        """Miss as many scans as fit in `seconds`, as an overloaded computer would."""
        until = self._after(seconds)
        self._now, self._skipped = until, self._skipped + until - self._now

    def press(self, name: str) -> None:
        """Run two scans: one with the BOOL `name` TRUE, and one with it FALSE again."""
        for value in (True, False):
            self[name] = value
            self.scan()

    def _after(self, seconds: float | timedelta) -> int:
        length = seconds.total_seconds() if isinstance(seconds, timedelta) else seconds
        if not 0 <= length < math.inf:
            raise ValueError(f"cannot advance by {seconds}: time only goes forward")
        # A microsecond's slack, so that the rounding in a sum of floats does not lose a scan.
        return self._now + (round(length * SECOND) + 1_000) // self._period * self._period

    def _warn(self) -> None:
        warnings.warn(f"logic fault at {self.fault}", RuntimeWarning, stacklevel=3)


def set_raw(plc: Controller, slot: int, value: Raw) -> None:
    """For wayside's own use. A Python time has only microseconds, and this sets one to the nanosecond."""
    plc._machine.set(slot, value)
