"""Where the general code finds the protocols and the railway, which it never imports itself.

They are given by name, so that each part is loaded only in the process, and for the site, that needs it.
"""

from __future__ import annotations

from pkgutil import resolve_name
from typing import TypeVar

T = TypeVar("T")

#: Each package has a `PROTOCOL`, which is a `site.map.protocol.FieldProtocol`. The first is a map's default.
PROTOCOLS = (
    "wayside.protocols.modbus",
    "wayside.protocols.opcua",
)

#: Each general class that the railway builds on, and its subclass there.
_RAILWAY = {
    "Layout": "wayside.rail.layout.model:RailLayout",
    "LayoutChecks": "wayside.rail.layout.checks:RailLayoutChecks",
    "LayoutConstants": "wayside.rail.layout.constants:RailConstants",
    "RulesFile": "wayside.rail.rules.model:RailRulesFile",
    "FieldJudge": "wayside.rail.rules.judge:RailJudge",
    "FieldProver": "wayside.rail.proof.prover:RailProver",
    "Scenario": "wayside.rail.scenarios.scenario:RailScenario",
    "Script": "wayside.rail.scenarios.script:RailScript",
    "Plant": "wayside.rail.field.plant:RailPlant",
    "Exercises": "wayside.rail.hazards.exercises:RailExercises",
    "FieldSheet": "wayside.rail.sheet.field:RailSheet",
    "Watcher": "wayside.rail.recording.alarms:ShortWarnings",
    "Drawing": "wayside.rail.panel.diagram:TrackDiagram",
    "Traffic": "wayside.rail.demo.traffic:RailTraffic",
    "Picture": "wayside.rail.demo.picture:RailPicture",
}
#: The folders of the package whose files the web panel serves under /static.
STATIC_FOLDERS = ("web/static", "rail/panel/static")


def for_railway(general: type[T]) -> type[T]:
    """The railway's subclass of a general class."""
    found: type[T] = resolve_name(_RAILWAY[general.__name__])
    assert issubclass(found, general)
    return found
