"""A mistake in a YAML file neither hides those of the logic and the rules, nor makes up more."""

import pytest

from tests.service.tank import edit
from tests.site.reading import mistakes
from tests.support import write_files
from wayside.site import load_site

FILES = {
    "site.yaml": "name: Sump\nscan: 20ms\nlogic:\n  - main.st\nio_map: map.yaml\nweb: off\n",
    "map.yaml": """
devices:
  rack: {host: 127.0.0.1}
inputs:
  high: {device: rack, discrete_input: 0}
  level: {device: rack, input_register: 0, type: INT, at: "%IW0"}
outputs:
  pump: {device: rack, coil: 0}
commands:
  limit: {type: INT}
""",
    "rules.yaml": "rules:\n  runs: {when: high, then: pump}\n  sane: {always: level > -5 OR hihg}\n",
    "layout.yaml": "rest: {high: false}\n",
    "main.st": """(* A sump *)
PROGRAM main
VAR_EXTERNAL limit : INT; END_VAR
VAR depth AT %IW0 : INT; END_VAR
pump := high AND rack_ok AND depth > limit AND GVL.level > 0;
depth := 'text' + nothing;
END_PROGRAM
CONFIGURATION c RESOURCE r ON PLC
TASK t(INTERVAL := T#40ms, PRIORITY := 1); PROGRAM p WITH t : main;
END_RESOURCE END_CONFIGURATION
""",
}


def places(tmp_path, *edits):
    write_files(tmp_path, FILES)
    for name, old, new in edits:
        edit(tmp_path / name, old, new)
    found = mistakes(load_site, tmp_path)
    return {(it.span.source.name.rpartition("/")[2], it.span.line) for it in found}


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("site.yaml", "scan: 20ms", "scan: fast"),
        ("site.yaml", "name:", "nmae:"),
        ("site.yaml", "web: off", "web: {listen: [}"),
        ("site.yaml", "web: off", "  web: off"),
        ("site.yaml", "logic:", " logic:"),
        ("site.yaml", "io_map:", "  io_map:"),
        ("map.yaml", "type: INT, at", "typ: INT, at"),
        ("map.yaml", "{type: INT}", "{type: INTEGER}"),
        ("map.yaml", "host:", "hots:"),
        ("map.yaml", "inputs:", "input:"),
        ("map.yaml", "coil: 0}", "coil: 0"),
        ("map.yaml", "commands:", "commands:\n  high: {type: INT}"),
        ("rules.yaml", "when: high", "whn: high"),
        ("layout.yaml", "high", "hi"),
    ],
)
def test_the_mistakes_of_every_file_are_told_at_once(tmp_path, name, old, new):
    found = places(tmp_path, (name, old, new))
    expected = {("main.st", 6), ("rules.yaml", 3)}
    assert expected < found
    assert {file for file, _ in found - expected} == {name}


@pytest.mark.parametrize("slip", ["io_mpa: map.yaml", "io_map: mpa.yaml"])
def test_without_its_map_no_name_is_blamed_but_syntax_is(tmp_path, slip):
    found = places(tmp_path, ("site.yaml", "io_map: map.yaml", slip), ("main.st", "'text' + nothing", "("))
    assert found == {("site.yaml", 5), ("main.st", 6)}


def test_with_a_file_of_logic_missing_only_syntax_is_judged(tmp_path):
    missing = ("site.yaml", "  - main.st", "  - main.st\n  - more.st")
    assert places(tmp_path, missing) == {("site.yaml", 5)}
    assert places(tmp_path, missing, ("main.st", "'text' + nothing", "(")) == {
        ("site.yaml", 5),
        ("main.st", 6),
    }
