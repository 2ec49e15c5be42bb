"""`wayside ports`."""

from __future__ import annotations

import json
import sys
from typing import Annotated

import typer

from wayside.cli._shared import FINDING, JsonOption, SiteArgument
from wayside.text.diagnostics import InputError


def command(
    site: SiteArgument,
    install: Annotated[
        bool,
        typer.Option(
            "--install",
            help="Write the systemd drop-in and the udev rules that allow just these ports, "
            "or remove them if there is no port.",
        ),
    ] = False,
    as_json: JsonOption = False,
) -> None:
    """List the serial ports that a site needs, and let its systemd service open them.

    For a site in /etc/wayside, it exits 1 if the service is allowed other ports than these. Run it as root
    with --install after you change a port in the I/O map, and then restart the site. It opens no port.
    """
    from wayside.cli._running import print_columns
    from wayside.service.serial_access import Installation, needed_ports, tell_the_system
    from wayside.site.finding import find_site

    site_file = find_site(site)
    installed = Installation.of(site_file)
    if install and not installed:
        hint = "Name its copy in /etc/wayside, or install it with `deploy/install.sh --site`."
        raise InputError.at(None, f"{site} is not an installed site", hint)
    access = needed_ports(site_file, installed)
    ports, warnings = list(access.ports), access.faults
    current, changed, verdict = None, False, ""
    if installed:
        unit, current = f"wayside@{installed.name}", installed.is_current(ports)
        if install:
            installed.install(ports)
            current, changed = True, not current
            if installed.is_live and (ports or changed):
                warnings = [*warnings, *tell_the_system()]
        if not current:
            allowed = ", ".join(installed.allowed()) or "no port"
            verdict = f"{unit} is out of date: it may open {allowed}. Run this as root with --install."
        else:
            verdict = f"{unit} may open {'just these' if ports else 'no serial port'}"
            verdict += f", from its next start: systemctl restart {unit}" if changed else "."
    ok = current is not False and not warnings
    if as_json:
        report = {"ok": ok, "ports": ports, "current": current, "changed": changed}
        print(json.dumps(report | {"warnings": [warning.as_json() for warning in warnings]}, indent=2))
    else:
        print_columns(list(access.ports.items()))
        if verdict or not (ports or warnings):
            print(verdict or "The site has no serial port.", flush=True)
        for warning in warnings:
            print(warning, file=sys.stderr)
    if not ok:
        raise typer.Exit(FINDING)
