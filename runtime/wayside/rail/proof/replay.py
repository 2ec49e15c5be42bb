"""Runs the model of a train over a simulation, to check that it allows what a simulated train does."""

from __future__ import annotations

from dataclasses import replace

from wayside.engine.build import with_monitors
from wayside.engine.machine import Machine
from wayside.lang import ir
from wayside.lang.ir import Role
from wayside.proof.world.sketch import Sketch
from wayside.rail.field.motion import NEAR
from wayside.rail.field.plant import RailPlant
from wayside.rail.field.train import Zone
from wayside.rail.layout.model import rail_layout
from wayside.rail.proof.train_model import model_train
from wayside.rail.rules.model import TrainRule
from wayside.rail.rules.ways import Way
from wayside.sim.simulation import Simulation
from wayside.site import Site


class ModelReplay:
    """Call `watch` before the first scan of a simulation with one train.

    Until that train has left the place, `refused_at` is the time of the first scan that the model does not
    allow, and `arrived` says whether the model has had the train at the place.
    """

    def __init__(self, site: Site, rule: TrainRule, way: Way) -> None:
        self._way, io_map = way, site.io_map
        self.refused_at: int | None = None
        self.arrived = False
        points = [ir.Variable(it.name, it.type, it.safe, Role.INPUT) for it in io_map.inputs.values()]
        points += [ir.Variable(it.name, it.type, it.safe, Role.GLOBAL) for it in io_map.outputs.values()]
        sketch = Sketch(ir.Program(tuple(points), (), {}, (), {}, {}, frozenset(), {}), rule.span)
        self._model = model_train(sketch, rail_layout(site.layout), rule.train, way, site.period)
        self._slots = {name: sketch.point(name).slot for name in io_map.inputs}
        # In place of the logic, each output takes the value that the simulated logic has given it.
        for name, point in io_map.outputs.items():
            given = sketch.new(name, Role.PARAMETER, point.type)
            sketch.before.append(sketch.assign(sketch.point(name), given))
            self._slots[name] = given.slot
        self._machine = Machine(with_monitors(replace(site, rules=()), sketch.program()).image)

    def watch(self, sim: Simulation) -> None:
        assert isinstance(sim.plant, RailPlant)
        railway, way, model, machine = sim.plant.railway, self._way, self._model, self._machine
        for mark in model.heads:  # so that no scan in which the train passes one is left out as idle
            railway.add_zone(Zone(tuple(railway.layout.tracks), way.sign * mark, way.sign * mark))
        read = sim.machine.reader(map(sim.image.slot, self._slots))

        def follow() -> None:
            train = next(iter(railway.trains), None)
            has_left = way.sign * train.tail + NEAR > way.far if train else railway.trains_sent > 0
            if has_left or self.refused_at is not None:
                return
            for slot, value in zip(self._slots.values(), read(), strict=True):
                machine.set(slot, value)
            for mark, passes in model.heads.items():
                machine.set(passes.slot, train is not None and way.sign * train.head - NEAR > mark)
            for mark, passes in model.tails.items():
                machine.set(passes.slot, train is not None and way.sign * train.tail + NEAR >= mark)
            machine.scan(sim.now + sim.settle)
            if not machine.get(model.allowed.slot):
                self.refused_at = sim.now
            self.arrived |= bool(machine.get(model.there.slot))

        sim.after_scan.append(follow)
