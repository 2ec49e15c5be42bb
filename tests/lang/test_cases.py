import csv
from datetime import timedelta
from pathlib import Path

import pytest

from wayside import Controller

CASES = sorted((Path(__file__).parent / "cases").glob("*.st"))
READERS = {"BOOL": lambda text: text == "1", "TIME": lambda text: timedelta(milliseconds=int(text))}


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_program_gives_the_reference_compilers_results(case):
    plc = Controller.load(case)
    rows = list(csv.DictReader(case.with_suffix(".csv").read_text().splitlines()))
    assert rows
    for row in rows:
        assert plc.time == int(row.pop("ms")) / 1000
        columns = {"set": {}, "expect": {}}
        for heading, text in row.items():
            action, name, type = heading.split()
            columns[action][f"main.{name}"] = READERS.get(type, int)(text)
        for name, value in columns["set"].items():
            plc[name] = value
        plc.scan()
        assert {name: plc[name] for name in columns["expect"]} == columns["expect"], f"at {plc.time} s"
