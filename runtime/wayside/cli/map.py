"""`wayside map export` and `wayside map import`."""

from __future__ import annotations

import sys
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import typer

app = typer.Typer(no_args_is_help=True, help="Move an I/O map to and from a spreadsheet, as .xlsx or CSV.")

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
    """Write the I/O map as a table: a row for each device, input, output, command and served tag.

    It is CSV, or a workbook if FILE ends in .xlsx.
    """
    from wayside.site.loader import map_source
    from wayside.site.map.lists.export import export_csv, export_xlsx
    from wayside.site.saving import save

    if output and output.suffix.lower() == ".xlsx":
        save(output, export_xlsx(map_source(site)), overwrite)
    else:
        # Without the byte-order mark, Excel takes a UTF-8 file for a legacy code page.
        _deliver("\ufeff" * bool(output) + export_csv(map_source(site), semicolon), output, overwrite)


def _repeated(metavar: str, help: str) -> Any:
    return typer.Option(metavar=metavar, help=f"{help} May be repeated.")


@app.command("import")
def import_(
    table: Annotated[Path, typer.Argument(metavar="LIST", help="The I/O list: an .xlsx or CSV file.")],
    output: Output = None,
    overwrite: Overwrite = False,
    devices: Annotated[
        str | None,
        typer.Option(metavar="SITE", help="Take the devices that the list lacks from this site or I/O map."),
    ] = None,
    addresses: Annotated[
        list[str] | None,
        _repeated(
            "[DEVICE=]HOW",
            "How a bare address such as 17 counts: `from-0` or `from-1`. "
            "With `wire`, even 40001 is the address on the wire.",
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        _repeated(
            "HEADING=MEANING",
            "What a column means, by its heading or letter: `name`, `address`, `safe` and so on, "
            "or `none` to leave it out.",
        ),
    ] = None,
    word: Annotated[
        list[str] | None, _repeated("WORD=VALUE", "Read the cells that say WORD as VALUE, such as FC=off.")
    ] = None,
    fill: Annotated[
        list[str] | None,
        _repeated("MEANING=VALUE", "A value for the points that have none, such as device=rack."),
    ] = None,
    sheet: Annotated[list[str] | None, _repeated("NAME", "Read only this sheet of the workbook.")] = None,
) -> None:
    """Check an I/O list and write it as a YAML I/O map.

    It reads an export, or your own list with headings such as Tag, I/O Type, Modbus Address and Fail State.
    Standard error says how each column was understood.
    """
    from wayside.site.loader import map_source
    from wayside.site.map.lists.flags import read_flags
    from wayside.site.map.lists.importer import import_file
    from wayside.site.map.lists.old_map import map_in

    choices = read_flags(column or [], word or [], fill or [], addresses or [], sheet or [])
    say = partial(print, file=sys.stderr)
    replaces = map_in(output) if output and overwrite and output.is_file() else None
    imported = import_file(table, map_source(devices) if devices else None, choices, say, replaces)
    for warning in imported.warnings:
        say(warning)
    _deliver(imported.yaml, output, overwrite)


def _deliver(text: str, output: Path | None, overwrite: bool) -> None:
    from wayside.site.saving import save

    if output:
        save(output, text, overwrite)
    else:
        sys.stdout.buffer.write(text.encode())
