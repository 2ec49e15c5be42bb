from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to write them in.")],
) -> None:
    """Write the JSON Schemas of the YAML files, for an editor to complete and check them with."""
    from wayside.sim.scenario import Scenario
    from wayside.site.yaml.schemas import SITE_MODELS, write_schemas

    for path in write_schemas(folder, {**SITE_MODELS, "scenario": Scenario}):
        print(path)
