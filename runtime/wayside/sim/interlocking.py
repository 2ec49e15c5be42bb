"""Puts a layout's switches, derails, signals, spans and towerman into the field."""

from __future__ import annotations

from wayside.sim.field import Field
from wayside.sim.railway import Railway
from wayside.sim.signals import Lookout, Mast
from wayside.sim.span import Bridge
from wayside.sim.switches import Machine
from wayside.sim.towerman import Attendant


def install(field: Field, railway: Railway) -> None:
    layout = railway.layout
    machines = {
        name: Machine(railway, name, plan) for name, plan in (layout.derails | layout.switches).items()
    }
    masts = {name: Mast(railway, name, plan) for name, plan in layout.signals.items()}
    bridges = {name: Bridge(railway, name, plan) for name, plan in layout.spans.items()}
    lookout = Lookout(masts.values(), machines.values())
    if masts:
        railway.stops.append(lookout.stop)
    if layout.towerman:
        field.attendants.append(
            Attendant(railway, layout.towerman, (machines, masts, bridges), lookout).start
        )
