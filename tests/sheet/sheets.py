"""Runs `wayside sheet` in this process."""

import csv
import json

from typer.testing import CliRunner

from wayside.cli.main import build_app


def run_sheet(site, out, *options):
    arguments = ["sheet", str(site), "--out", str(out), "--jobs", "1", *options]
    return CliRunner().invoke(build_app("sheet"), arguments, catch_exceptions=False)


def sheet_data(site, out, *options):
    """The exit status and the JSON."""
    result = run_sheet(site, out, "--json", *options)
    return result.exit_code, json.loads(result.stdout)


def csv_rows(path, delimiter=","):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file, delimiter=delimiter))
