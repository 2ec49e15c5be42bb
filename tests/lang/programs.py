"""Compiles ST given as text, for tests of the language and the engine."""

import textwrap
from pathlib import Path

import pytest

from wayside import Controller, InputError
from wayside.engine.build import compile_site
from wayside.site import Site
from wayside.text.diagnostics import Source

PERIOD = 10_000_000


def compiled(text, dialect="", **settings):
    source = Source("test.st", textwrap.dedent(text).lstrip("\n"), dialect)
    return compile_site(Site("test", Path("test.st"), (source,), "", **settings))


def controller(text, dialect="", **settings):
    return Controller(compiled(text, dialect, **settings).image, PERIOD)


def main(variables, body="", before=""):
    return f"{before}\nPROGRAM main VAR {variables} END_VAR\n{body}\nEND_PROGRAM"


def scanned(variables, body="", before=""):
    plc = controller(main(variables, body, before))
    plc.scan()
    return plc


def errors(text):
    with pytest.raises(InputError) as caught:
        compiled(text)
    return caught.value.diagnostics
