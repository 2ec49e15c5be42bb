"""A released call of a library block behaves as it did, whatever the block has gained since."""

import random
from dataclasses import replace

import pytest

from tests.released.history import released_files
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.lang.ir import Role
from wayside.library import first_release_sources
from wayside.site import load_site
from wayside.text.durations import SECOND


@pytest.mark.slow
@pytest.mark.parametrize("name", ["jackson", "demopolis", "joliet", "gary", "wheaton"])
def test_a_released_site_does_the_same_with_the_library_of_its_day(name, tmp_path):
    site = load_site(released_files(tmp_path, "config", "io_maps") / "config" / name)
    old, new = (
        Machine(compile_site(it).image) for it in (replace(site, library=first_release_sources()), site)
    )
    names = [v.name for v in old.image.variables if v.role in (Role.OUTPUT, Role.GLOBAL) and not v.constant]
    readers = [machine.reader(map(machine.image.slot, names)) for machine in (old, new)]
    tracks = [list(track.circuits) for track in site.layout.tracks.values()]
    others = [
        tag for tag, it in (site.io_map.inputs | site.io_map.commands).items() if it.type.default is False
    ]
    values = {f"{device}_ok": True for device in site.io_map.devices}
    chance, now, seen, heads = random.Random(3), 0, set(), [-2] * len(tracks)
    for _ in range(250):
        # Trains that lurch to and fro, and a few inputs that are upset each time.
        for n, circuits in enumerate(tracks):
            heads[n] = (heads[n] + chance.choice([1, 1, 1, 1, 0, 0, -1]) + 2) % (len(circuits) + 6) - 2
            values |= {tag: not 0 <= heads[n] - place < 2 for place, tag in enumerate(circuits)}
        upset = chance.sample(others, chance.choice([0, 1, 3]))
        values |= {tag: not values.get(tag, False) for tag in upset}
        until = now + chance.choice([1, 1, 2, 2, 6, 6, 12, 70]) * SECOND
        for machine in (old, new):
            for tag, value in values.items():
                machine.set(machine.image.slot(tag), value)
            time = now
            while time < until:
                time = machine.run(time, 50 * site.period, until)
        assert readers[0]() == readers[1](), f"after {until / SECOND} s"
        now = until
        seen.add(readers[0]())
    assert len(seen) > 5
