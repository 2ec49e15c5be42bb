"""`wayside schema`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write them in.")],
) -> None:
    """Write the JSON Schemas of the YAML files, for an editor to complete and check them with."""
    from wayside.rail.layout.model import RailLayout
    from wayside.rail.rules.model import RailRulesFile
    from wayside.rail.scenarios.scenario import RailScenario
    from wayside.sim.hazards.accepted import HazardsFile
    from wayside.site.map.file_model import map_model
    from wayside.site.settings import site_model
    from wayside.site.yaml.reader import Document
    from wayside.site.yaml.schemas import write_schemas

    models: dict[str, type[Document]] = {
        "site": site_model(),
        "io_map": map_model(),
        "rules": RailRulesFile,
        "layout": RailLayout,
        "scenario": RailScenario,
        "hazards": HazardsFile,
    }
    for path in write_schemas(folder, models):
        print(path)
