"""Importing a list, for the tests of this folder."""

import textwrap

from tests.site.reading import map_of, mistakes, source_of
from wayside.site.map.lists.flags import read_flags
from wayside.site.map.lists.importer import import_csv, import_file

RACK = "devices:\n  rack: {host: 127.0.0.1}"
TWO_UNITS = RACK + "\n  meter: {host: 127.0.0.1, unit: 7}"


class Result:
    """`given` is CSV text or a path. `flags` are those of the command, each as a list."""

    def __init__(self, given, devices=RACK, **flags):
        self.report = []
        arguments = source_of(devices) if devices else None, read_flags(**flags), self.report.append
        if isinstance(given, str):
            imported = import_csv(source_of(textwrap.dedent(given), "io.csv"), *arguments)
        else:
            imported = import_file(given, *arguments)
        self.yaml, self.map = imported.yaml, map_of(imported.yaml)
        self.points = self.map.inputs | self.map.outputs
        self.places = {name: str(point.address) for name, point in self.points.items()}
        self.warnings = "\n".join(map(str, imported.warnings))


def refusal(given, devices=RACK, **flags):
    """The one mistake in a list, as it is printed."""
    (mistake,) = mistakes(lambda: Result(given, devices, **flags))
    return str(mistake)
