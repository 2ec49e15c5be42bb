"""Gathers the commands. Each public module here is a command of the same name.

A module gives either a function `command` or, for a group, a `typer.Typer` called `app`. It imports the rest
of wayside inside its functions, so that `wayside --help` stays quick.
"""

from __future__ import annotations

import gc
import importlib
import io
import json
import os
import pkgutil
import sys
from typing import Annotated

import typer

from wayside import cli
from wayside.cli._shared import BAD_INPUT
from wayside.text.diagnostics import InputError


def _show_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"wayside {version('wayside')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True)
    ] = False,
) -> None:
    """A soft PLC for Linux: run, simulate, prove and replay IEC 61131-3 logic."""


def build_app(wanted: str = "") -> typer.Typer:
    """With only the `wanted` command, if there is such a one: it takes a while to build them all."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_options)
    modules = [found.name for found in pkgutil.iter_modules(cli.__path__)]
    names = [name for name in modules if name != "main" and not name.startswith("_")]
    for name in [wanted] if wanted in names else names:
        module = importlib.import_module(f"{cli.__name__}.{name}")
        if hasattr(module, "app"):
            app.add_typer(module.app, name=name)
        else:
            # A value such as -5 is an argument, not an unknown option.
            settings = {"ignore_unknown_options": getattr(module, "TAKES_NEGATIVE_VALUES", False)}
            app.command(name, context_settings=settings)(module.command)
    return app


def run() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # users' text, on a terminal that cannot show it
    try:
        build_app("".join(sys.argv[1:2]))(prog_name="wayside")
    except InputError as error:
        if "--json" in sys.argv:
            print(json.dumps({"ok": False, "errors": [d.as_json() for d in error.diagnostics]}, indent=2))
        print(error, file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        # The reader has seen enough, as with `| head`. Python would complain again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    finally:
        gc.freeze()  # spares the collection that Python makes on its way out
