"""What an analogue approach reads."""

import pytest

from tests.rail.field.bare import BareField
from tests.sim.sites import SITE, io_map
from tests.support import write_files
from wayside.sim.checkpoint import Checkpoints
from wayside.site import load_site
from wayside.site.yaml.fields import FOOT

LAYOUT = """
    format: 1
    tracks:
      main:
        speed: {east: 60mph, west: 60mph}
        circuits: {island_tr: [-80ft, 80ft]}
        approaches:
          west_ez: {far: -4080ft, near: -80ft}
          east_ez: {far: 4080ft, near: 80ft, noise: 0, every: 1s}
          count_ez: {far: 4080ft, near: 80ft, noise: 2}
"""
READINGS = """
  west_ez: {device: rack, input_register: 0, type: REAL, encoding: float32}
  east_ez: {device: rack, input_register: 2, type: REAL, encoding: float32}
  count_ez: {device: rack, input_register: 4, type: UINT}
outputs:"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("approaches")
    files = {"io.yaml": io_map(["island_tr"], ["elm_xr"]).replace("\noutputs:", READINGS)}
    write_files(
        folder, files | {"site.yaml": SITE, "main.st": "PROGRAM main END_PROGRAM", "layout.yaml": LAYOUT}
    )
    return load_site(folder)


@pytest.fixture
def bare(site):
    return BareField(site)


def readings(bare, tag, count, step=0.1):
    found = []
    for _ in range(count):
        bare.run(step)
        found.append(bare.field.inputs[tag])
    return found


def near(value):
    return pytest.approx(value, abs=0.0501)


def test_with_no_train_it_reads_100_with_noise_on_both_sides(bare):
    found = readings(bare, "west_ez", 200)
    assert len(set(found)) > 190
    assert 99.9499 < min(found) < 99.955 and 100.045 < max(found) < 100.0501
    assert sum(found) / 200 == pytest.approx(100, abs=0.01)


def test_it_follows_the_head_in_and_the_tail_out(bare):
    bare.send("a", -4080, 60)  # 88 ft/s, and 100 ft long
    bare.run(25)
    assert bare.field.inputs["west_ez"] == near(45)
    bare.run(21)
    assert (bare.field.inputs["west_ez"], bare.field.inputs["east_ez"]) == (near(0), 100)
    bare.run(2)
    assert (bare.field.inputs["west_ez"], bare.field.inputs["east_ez"]) == (near(100), 0)
    bare.run(22)
    assert bare.field.inputs["east_ez"] == pytest.approx(47.5, abs=0.001)


def test_a_reading_stands_until_it_is_renewed(bare):
    bare.send("a", 4080, 60, direction="west")
    assert readings(bare, "east_ez", 4, 0.5) == pytest.approx([100, 97.8, 97.8, 95.6])


def test_an_integer_input_stays_whole_and_in_its_range(bare):
    bare.send("a", 100, 0)
    assert set(readings(bare, "count_ez", 50)) == {0, 1, 2}


def test_the_nearer_train_hides_the_other(bare):
    bare.send("far", -3080, 0)
    first = bare.send("near", -1080, 0)
    assert readings(bare, "west_ez", 1) == [near(25)]
    first.remove()
    assert readings(bare, "west_ez", 1) == [near(75)]


@pytest.mark.parametrize(
    ("fault", "head", "reads"),
    [
        ("loss_of_shunt", -1080, 100),
        ("broken_rail", -1080, 120),
        ("false_shunt", -3080, 60),
        ("false_shunt", -1080, 25),
    ],
)
def test_faults(bare, fault, head, reads):
    bare.send("a", head, 0)
    bare.plant.approaches["west_ez"].shunt_at = -2480 * FOOT
    bare.field.set_fault((fault, "west_ez"))
    found = readings(bare, "west_ez", 2)
    assert found == [near(reads)] * 2 and found[0] != found[1]
    bare.field.set_fault((fault, "west_ez"), False)
    assert bare.field.inputs["west_ez"] == near((-80 - head) / 40)


def test_a_value_set_by_hand_stands_until_a_train_comes(bare):
    bare.field.drive("west_ez", 111.0)
    assert readings(bare, "west_ez", 3) == [near(111)] * 3
    bare.send("a", -2080, 0)
    assert readings(bare, "west_ez", 1) == [near(50)]


def test_the_noise_follows_from_the_time_and_the_seed_alone(site, bare):
    go_back = Checkpoints(bare.plant).take()
    first = readings(bare, "west_ez", 20)
    go_back()
    bare.field.set_fault(("loss_of_shunt", "west_ez"))
    assert readings(bare, "west_ez", 20) == first
    other = BareField(site)
    other.plant.railway.seed = 1
    assert not set(readings(other, "west_ez", 20)) >= set(first[:3])


def test_a_train_that_starts_again_is_detected_at_once(bare):
    train = bare.send("a", -2080, 0, {"wait": 10**10, "speed": 10.0})
    bare.run(10)
    assert train.detected_at is None
    bare.run(5)
    assert train.detected_at == 10_100_000_000
