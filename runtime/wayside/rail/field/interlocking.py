"""Puts a layout's switches, derails, signals, spans and towerman into the field."""

from __future__ import annotations

from wayside.rail.field.aspects import AspectJudge
from wayside.rail.field.boat_lights import BoatLights
from wayside.rail.field.railway import Railway
from wayside.rail.field.signals import Lookout, Mast
from wayside.rail.field.span import Bridge
from wayside.rail.field.switches import SwitchMachine
from wayside.rail.field.towerman import Attendant
from wayside.sim.field import Field


def install(field: Field, railway: Railway) -> None:
    layout = railway.layout
    machines = {
        name: SwitchMachine(railway, name, plan) for name, plan in (layout.derails | layout.switches).items()
    }
    masts = {name: Mast(railway, name, plan) for name, plan in layout.signals.items()}
    bridges = {name: Bridge(railway, name, plan) for name, plan in layout.spans.items()}
    lookout = Lookout(masts.values(), machines.values())
    if masts:
        railway.stops.append(lookout.stop)
    for mast in masts.values():
        if mast.plan.block or bridges:
            AspectJudge(railway, mast, lookout, bridges)
    for bridge in bridges.values():
        BoatLights(railway, bridge)
    if layout.towerman:
        field.attendants.append(
            Attendant(railway, layout.towerman, (machines, masts, bridges), lookout).start
        )
