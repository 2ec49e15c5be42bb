"""Whether what a signal shows is safe to obey."""

from __future__ import annotations

from collections.abc import Mapping
from functools import partial

from wayside.rail.field.blocks import Block, block_of
from wayside.rail.field.railway import Railway
from wayside.rail.field.signals import Lookout, Mast
from wayside.rail.field.span import Bridge
from wayside.rail.field.train import Train, Zone
from wayside.sim.field import Timer, seconds
from wayside.text.durations import SECOND

#: The logic and its devices have this long to take an aspect away. A driver acts on none that is shorter.
_REACTION = SECOND
#: As `_REACTION`, after a loss of shunt of 5 s.
_OCCUPIED = 6 * SECOND
#: A train may still be acting on a proceed aspect for this long after it, and after a dwarf's.
_COMMITTED, _COMMITTED_BY_DWARF = 60 * SECOND, 25 * SECOND


class AspectJudge:
    """Judges one signal. It shows its aspect to the nearest train that has it as its next signal."""

    def __init__(self, railway: Railway, mast: Mast, lookout: Lookout, bridges: Mapping[str, Bridge]) -> None:
        self._railway, self._field = railway, railway.field
        self._mast, self._lookout, self._bridges = mast, lookout, bridges
        plan = mast.plan
        red = plan.lamps[0].get("red") if len(plan.lamps) > 1 else None
        self._top_red = red if red in self._field.outputs else None
        self._committed = _COMMITTED_BY_DWARF if plan.dwarf else _COMMITTED
        self._seated = {name: bridge.seated for name, bridge in bridges.items()}
        #: A timer for each kind of hazard that there is now. One that has run stays until its hazard ends.
        self._timers: dict[str, Timer] = {}
        #: For each train and span: since when it is shown proceed onto it, and when it last was.
        self._showing: dict[tuple[Train, str], int] = {}
        self._shown: dict[tuple[Train, str], int] = {}
        railway.observers.append(self._look)
        railway.add_zone(Zone((plan.track,), plan.at, plan.at, self._passed))
        self._field.observe(filter(None, [self._top_red]), self._look)

    def _passed(self, train: Train) -> None:
        self._look()

    def _look(self) -> None:
        if self._mast.proceed:
            block = block_of(self._railway.layout, self._mast, self._lookout.along[:: self._mast.sign])
            train = self._approaching()
            self._note_shown([(train, span) for span in block.spans] if train else [])
            self._time("unsafe_proceed", _REACTION, self._open_span(block))
            self._time("occupied_block", _OCCUPIED, self._occupied(block, train) if train else None)
        elif self._timers or self._showing:
            self._note_shown([])
            for timer in self._timers.values():
                timer.cancel()
            self._timers.clear()
        for name, bridge in self._bridges.items():
            if bridge.seated != self._seated[name]:
                self._seated[name] = bridge.seated
                if not bridge.seated:
                    self._judge_lift(bridge)

    def _approaching(self) -> Train | None:
        mast = self._mast
        trains = (t for t in self._railway.trains if t.sign == mast.sign)
        governed = (train for train in trains if self._lookout.ahead(train)[:1] == [mast])
        return max(governed, key=lambda train: mast.sign * train.head, default=None)

    def _open_span(self, block: Block) -> str | None:
        span = next((name for name in block.spans if not self._bridges[name].seated), None)
        return span and f"onto {span}, which was not seated"

    def _occupied(self, block: Block, train: Train) -> str | None:
        plan, railway = self._mast.plan, self._railway
        if plan.block and len(railway.trains) > 1:
            restricting = plan.dwarf or bool(self._top_red and self._field.outputs[self._top_red])
            for tag in block.circuits(railway.layout, restricting):
                for other in railway.shunting[tag]:
                    if other is not train:
                        return f"to {train.name} while {other.name} was on {tag}, in its block"
        return None

    def _time(self, kind: str, allowed: int, hazard: str | None) -> None:
        if hazard is None:
            if kind in self._timers:
                self._timers.pop(kind).cancel()
        elif kind not in self._timers:
            message = f"for over {allowed // SECOND} s, {self._mast.name} showed proceed {hazard}"
            self._timers[kind] = self._field.after(allowed + 1, partial(self._report, kind, message))

    def _report(self, kind: str, message: str) -> None:
        mast = self._mast
        self._field.caution(kind, message, subject=mast.name, why=self._field.ask(mast.plan.proceed))

    def _note_shown(self, showing: list[tuple[Train, str]]) -> None:
        now = self._field.now
        self._shown = {key: time for key, time in self._shown.items() if now - time < self._committed}
        self._shown |= {key: now for key, since in self._showing.items() if now - since > _REACTION}
        self._showing = {key: self._showing.get(key, now) for key in showing}

    def _judge_lift(self, bridge: Bridge) -> None:
        sign = self._mast.sign
        for (train, span), time in self._shown.items():
            ago, room = self._field.now - time, sign * (bridge.plan.extent[sign < 0] - train.head)
            coming = not train.gone and train.sign == sign and train.speed > 0 and room > 0
            if span == bridge.name and coming and ago < self._committed:
                message = (
                    f"{span} left its seats with {train.name} {self._railway.layout.show_position(room)} "
                    f"away and moving, {seconds(ago)} after {self._mast.name} showed it proceed"
                )
                severity = (self._committed - ago) / SECOND
                why = bridge.ask_why_moved()
                self._field.caution("span_against_train", message, subject=span, severity=severity, why=why)
