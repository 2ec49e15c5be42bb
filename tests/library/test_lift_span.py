"""The blocks for an unattended lift span."""

from datetime import timedelta

import pytest

from tests.library.bench import Bench


@pytest.fixture
def span(tmp_path):
    span = Bench(tmp_path, "TIMED_SPAN").run(powered=True, up_contact=True, travel_time=timedelta(seconds=60))
    assert span["up"]
    return span


def test_a_contact_counts_only_when_the_motor_has_run_long_enough(span):
    span.run(20, lower=True, up_contact=False).run(100, lower=False)
    span.run(5, **{"raise": True}).run(**{"raise": False})
    assert not span.run(45, lower=True, seat_contact=True)["seated"]
    assert span.run()["seated"] and span.run(lower=False)["seated"]
    assert not span.run(60, up_contact=True, **{"raise": True})["up"] and not span["seated"]
    assert span.run()["up"]


def test_running_time_alone_proves_no_position(span):
    assert not span.run(600, lower=True, up_contact=False)["seated"]
    assert span.run(seat_contact=True)["seated"]


def test_a_span_that_was_moved_without_power_is_where_its_contacts_say(span):
    assert not span.run(seat_contact=True)["seated"]
    assert span.run(powered=False, up_contact=False)["seated"]
    assert span.run(powered=True)["seated"]
    assert not span.run(up_contact=True)["up"]


@pytest.fixture
def beam(tmp_path):
    """The cell follows the lamp a scan later, unless there is a `boat` or it is `stuck`."""
    call = "block(CELL := (block.LAMP AND NOT boat) OR stuck);"
    return Bench(tmp_path, "TESTED_BEAM", "boat, stuck : BOOL;", call).run(1, switch_on=True)


def scans(beam, count, **inputs):
    """The outputs that are TRUE in each of the next scans."""
    outputs = ("lamp", "clear", "testing", "broken", "stuck")
    return [" ".join(filter(beam.run(**inputs).__getitem__, outputs)) for _ in range(count)]


def test_the_beam_is_clear_only_after_it_has_been_seen_dark(beam):
    assert scans(beam, 1) == ["lamp"]
    assert scans(beam, 3, needed=True) == ["testing", "lamp testing", "lamp clear"]
    assert scans(beam, 3, test_again=True) == ["testing", "lamp testing", "lamp clear"]
    assert scans(beam, 1, needed=False) == ["lamp"]


def test_a_cell_that_sticks_while_a_boat_breaks_the_beam_is_never_clear(beam):
    assert beam.run(1, needed=True)["clear"]
    beam.plc["main.boat"] = True
    assert scans(beam, 1) == ["lamp broken"]
    beam.plc["main.stuck"] = True
    assert not any("clear" in outputs for outputs in scans(beam, 400))
    assert scans(beam.run(3600), 1) == ["broken stuck"]
    beam.plc["main.stuck"] = beam.plc["main.boat"] = False
    assert scans(beam, 2) == ["lamp testing", "lamp clear"]


def test_a_boat_that_comes_during_a_test_ends_it(beam):
    beam.run(needed=True)
    beam.plc["main.boat"] = True
    assert scans(beam.run(3.1), 1) == ["lamp broken"]


def test_a_stuck_cell_is_reported_while_the_detector_is_off(beam):
    beam.plc["main.stuck"] = True
    assert scans(beam.run(3, switch_on=False), 1) == ["stuck"]
    assert scans(beam, 1, switch_on=True) == ["lamp broken stuck"]
