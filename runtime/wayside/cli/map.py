"""`wayside map export` and `wayside map import`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

app = typer.Typer(no_args_is_help=True, help="Move an I/O map to and from a spreadsheet, as CSV.")

Output = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write this file, not standard output.")
]
Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace FILE if it exists.")]


@app.command("export")
def export(
    site: Annotated[str, typer.Argument(metavar="SITE", help="A site, or an I/O map's YAML file.")],
    output: Output = None,
    overwrite: Overwrite = False,
    semicolon: Annotated[
        bool, typer.Option("--semicolon", help="Use semicolons, and decimal commas in numbers.")
    ] = False,
) -> None:
    """Write the I/O map as CSV: a row for each device, input, output, command and served tag."""
    from wayside.site.loader import map_source
    from wayside.site.map.csv_table import export_csv

    # Without the byte-order mark, Excel takes a UTF-8 file for a legacy code page.
    _deliver("\ufeff" * bool(output) + export_csv(map_source(site), semicolon), output, overwrite)


@app.command("import")
def import_(
    table: Annotated[Path, typer.Argument(metavar="CSV", help="The I/O list, as a spreadsheet saves it.")],
    output: Output = None,
    overwrite: Overwrite = False,
    devices: Annotated[
        str | None,
        typer.Option(metavar="SITE", help="Take the devices that the CSV lacks from this site or I/O map."),
    ] = None,
) -> None:
    """Check a CSV I/O list and write it as a YAML I/O map."""
    from wayside.site.loader import map_source
    from wayside.site.map.csv_table import import_file

    imported = import_file(table, map_source(devices) if devices else None)
    for warning in imported.warnings:
        print(warning, file=sys.stderr)
    _deliver(imported.yaml, output, overwrite)


def _deliver(text: str, output: Path | None, overwrite: bool) -> None:
    from wayside.site.saving import save

    if output:
        save(output, text, overwrite)
    else:
        sys.stdout.buffer.write(text.encode())
