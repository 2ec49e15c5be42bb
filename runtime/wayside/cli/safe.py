"""`wayside safe`."""

from __future__ import annotations

import json
import sys

import typer

from wayside.cli._shared import FINDING, JsonOption, SiteArgument, StateOption


def command(site: SiteArgument, state: StateOption = None, as_json: JsonOption = False) -> None:
    """Write every output's safe value once.

    It needs only the I/O map, so it works while the logic does not compile. It exits 1, naming each device
    that did not confirm its outputs. A site that is running will write its own values again at once.
    """
    import asyncio

    from wayside.host.state_folder import state_folder
    from wayside.protocols.safe import load_map_regardless, write_safe_outputs
    from wayside.site.loader import find_site

    io_map = load_map_regardless(site)
    outcomes = asyncio.run(write_safe_outputs(io_map, state_folder(find_site(site), state)))
    failed = {name: problem for name, problem in outcomes.items() if problem}
    if as_json:
        written = [name for name in outcomes if name not in failed]
        print(json.dumps({"ok": not failed, "written": written, "failed": failed}, indent=2))
    else:
        for name, problem in outcomes.items():
            device = f"{name} at {io_map.devices[name].address}"
            if problem:
                print(f"{device}: NOT made safe: {problem}", file=sys.stderr)
            else:
                print(f"{device}: safe values written")
        if not outcomes:
            print("The site has no outputs.")
    if failed:
        raise typer.Exit(FINDING)
