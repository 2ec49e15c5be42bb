"""Whatever is done to a file, reading it gives a site or located messages, and never a traceback."""

import os
import random
import re

import pytest

from tests.site.reading import FULL_MAP, source_of
from tests.support import slow, write_files
from wayside.site import load_site
from wayside.site.map.lists.export import export_csv
from wayside.site.map.lists.importer import import_csv
from wayside.text.diagnostics import InputError
from wayside.text.reader import read_source

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "250"))
FILES = {
    "main.st": "",
    "site.yaml": """\
format: 1
name: Pump house
scan: 10ms
logic: [main.st]
io_map: map.yaml
opcua: {listen: "127.0.0.1:4840", security: none}
web: {listen: 8080, tls: true, certificate: a.pem, private_key: a.key, hosts: [plc]}
modbus: {listen: "[::1]:5502", allow: [10.0.0.0/8]}
recorder: {max_size: 10MB}
""",
    "map.yaml": FULL_MAP,
    "rules.yaml": """\
assume: [a]
rules:
  one: {always: NOT (a AND b)}
  two: {when: "a", within: 200ms, then: b}
  three:
    only: >
      a
    after: b
    for: 6min
""",
    "layout.yaml": """\
format: 1
directions: [west, east]
tracks:
  eb:
    speed: {east: 60mph, west: 100km/h}
    circuits: {west_tr: [-2600ft, -50ft], east_tr: [-50ft, 800m]}
""",
    "io.csv": export_csv(source_of(FULL_MAP)),
}
PIECES = [
    *"{}[],:#&*!|>'\"%@`\\\t\n\r\0;=-? \u00a0\u2028\u00b2\u0661\u0130\U0001f686",
    *("", "~", "{}", "[]", "[[a]]", "{a: b}", "<<", "*track", "&track ", "!!binary ", "\n---\n", "? ", "''"),
    *(
        '"\\ud800"',
        '"\\0"',
        '"\\UFFFFFFFF"',
        "-1",
        "0",
        "1e308",
        "1e-320",
        ".inf",
        "nan",
        "9" * 5000,
        "a" * 300,
    ),
    *("TIME", "STRING", "DATE", "LINT", "LREAL", "float16", "rack", "tower", "true", "/", "..", "0x", "1h"),
]


def mutated(text, chance):
    parts = re.findall(r"[\w.]+|\s+|.", text)
    words = [part for part in parts if part[0].isalnum()]
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(parts))
        if chance.random() < 0.7:
            place = next((n for n in range(place, len(parts)) if parts[n][0:1].isalnum()), place)
        parts[place] = chance.choice(chance.choice((PIECES, words))) + parts[place] * (chance.random() < 0.2)
    data = "".join(parts).encode()
    if chance.random() < 0.05:
        data = data[: chance.randrange(len(data))] + chance.randbytes(chance.randrange(4))
    return data


@pytest.mark.parametrize("name", [it if it == "io.csv" else slow(it) for it in FILES if it != "main.st"])
def test_no_damage_to_a_file_gives_a_traceback(tmp_path, name):
    path = write_files(tmp_path, FILES) / name
    read = (lambda: import_csv(read_source(path))) if name == "io.csv" else (lambda: load_site(tmp_path))
    read()
    chance, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        path.write_bytes(mutated(FILES[name], chance))
        try:
            read()
        except InputError as error:
            refused += 1
            assert error.diagnostics
            for diagnostic in error.diagnostics:
                assert re.match(r".+:\d+:\d+: (error|warning): \S", str(diagnostic))
    assert ROUNDS / 2 < refused < ROUNDS
