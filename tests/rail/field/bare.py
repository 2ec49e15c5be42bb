"""A field with no logic: a test works its outputs, and reads what the judges found."""

from tests.sim.sites import SITE, io_map
from tests.support import write_files
from wayside.rail.field.plant import RailPlant
from wayside.rail.layout.trains import Move, TrainPlan
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT, MPH
from wayside.text.durations import SECOND


def bare_site(folder, layout, inputs, outputs, safe_on=()):
    text = io_map(inputs.split(), outputs.split())
    for tag in safe_on:
        text = text.replace(f" {tag}: {{", f" {tag}: {{safe: true, ")
    logic = "PROGRAM main END_PROGRAM"
    write_files(folder, {"site.yaml": SITE, "io.yaml": text, "main.st": logic, "layout.yaml": layout})
    return load_site(folder)


class BareField:
    def __init__(self, site):
        self.plant = RailPlant(site.io_map, site.layout)
        self.field = self.plant.field
        self.field.strict = True

    def run(self, seconds, **outputs):
        self.field.write(outputs)
        self.field.advance(self.field.now + round(seconds * SECOND))

    def send(self, name, feet, mph, *moves, track="main", direction="east"):
        moves = tuple(Move(**move) for move in moves)
        keys = {"start": feet * FOOT, "speed": mph * MPH, "length": 100 * FOOT, "moves": moves}
        return self.plant.railway.send(name, TrainPlan(track=track, direction=direction, **keys))

    @property
    def found(self):
        return [(failure.kind, failure.subject) for failure in self.field.failures]
