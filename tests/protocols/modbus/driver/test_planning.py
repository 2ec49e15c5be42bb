from dataclasses import replace
from itertools import pairwise
from unittest.mock import Mock

from hypothesis import given
from hypothesis import strategies as st

from tests.protocols.rig import io_map
from wayside.lang.types import BOOL, LINT
from wayside.protocols.modbus.address import Encoding, ModbusAddress, Table
from wayside.protocols.modbus.driver.pacing import Pace
from wayside.protocols.modbus.driver.plan import plan_reads, plan_writes
from wayside.protocols.modbus.driver.reads import Reads
from wayside.site.map.io_map import Point
from wayside.text.durations import MILLISECOND as MS

ENCODINGS = {1: Encoding.INT16, 2: Encoding.INT32, 4: Encoding.INT64}


def device(keys=""):
    return io_map(f"devices: {{d: {{host: 127.0.0.1, {keys}}}}}").devices["d"]


def register(address, count=1):
    return Point(
        f"r{address}", "d", LINT, 0, ModbusAddress(Table.HOLDING_REGISTER, address, ENCODINGS[count])
    )


def coil(address):
    return Point(f"c{address}", "d", BOOL, False, ModbusAddress(Table.COIL, address))


def spans(runs):
    return [(run.start, run.count) for run in runs]


def addresses(points):
    return {point.address.address + n for point in points for n in range(point.address.count)}


def test_reads_span_small_gaps_and_writes_span_none():
    points = [register(0), register(1, 2), register(11), register(21)]
    assert spans(plan_reads(points, device())) == [(0, 12), (21, 1)]
    assert spans(plan_reads(points, device("read_gap: 0"))) == [(0, 3), (11, 1), (21, 1)]
    assert spans(plan_writes(points, device())) == [(0, 3), (11, 1), (21, 1)]


def test_a_gap_holds_no_input_that_is_to_be_read_less_often():
    points = [
        register(0),
        replace(register(2), poll=1000 * MS),
        register(4),
        replace(register(6), poll=1000 * MS),
    ]
    assert spans(plan_reads(points, device())) == [(0, 1), (4, 1), (2, 5)]


def test_requests_are_as_long_as_the_protocol_allows_and_no_longer():
    registers, coils = [register(n) for n in range(130)], [coil(n) for n in range(2010)]
    assert spans(plan_reads(registers, device())) == [(0, 125), (125, 5)]
    assert spans(plan_writes(registers, device())) == [(0, 123), (123, 7)]
    assert spans(plan_reads(coils, device())) == [(0, 2000), (2000, 10)]
    assert spans(plan_writes(coils, device())) == [(0, 1968), (1968, 42)]


def test_any_map_is_covered_with_no_value_split_and_no_unmapped_write():
    small = device("max_registers: 10")

    @given(st.lists(st.tuples(st.sampled_from([0, 0, 0, 1, 9]), st.sampled_from([1, 2, 4])), max_size=40))
    def holds(layout):
        points, address = [], 0
        for gap, count in layout:
            points.append(register(address + gap, count))
            address += gap + count
        for runs in (plan_reads(points[::-1], small), plan_writes(points[::-1], small)):
            assert [point for run in runs for point in run.points] == points
            assert all(run.count <= 10 for run in runs)
            assert all(addresses(run.points) <= set(range(run.start, run.start + run.count)) for run in runs)
        assert all(len(addresses(run.points)) == run.count for run in plan_writes(points, small))

    holds()


def test_only_points_whose_registers_changed_are_converted():
    ledger, always_fresh = Mock(), Mock(renew=lambda *_: False)
    reads = Reads([register(0), register(1, 2), register(5)], device(), Mock(), always_fresh, ledger, Mock())

    def entered(data):
        ledger.reset_mock()
        reads.enter(*reads.blocks, data)
        return {point.name: value for (point, value, _), _ in ledger.reading.call_args_list}

    assert entered(bytes(12)) == {"r0": 0, "r1": 0, "r5": 0}
    assert entered(bytes.fromhex("0000 0000 0007 ffff 0000 0000")) == {"r1": 7}


def polls(keys, period, scans, round_trip):
    """When a device is polled, in virtual time."""
    times = []
    pace = Pace(device(keys), period, lambda _: None)
    for scan in range(period, scans * period + 1, period):
        pace.aim_at(scan)
        while pace.due < scan:
            times.append(max(pace.due, scan - period))
            pace.fire(times[-1])
            pace.finished(times[-1] + round_trip)
    return times


def test_a_quick_device_is_polled_just_before_each_scan():
    assert polls("", 10 * MS, 3, MS // 5) == [9 * MS, 19 * MS, 29 * MS]


def test_a_slower_device_is_polled_early_enough_for_nearly_every_scan():
    leads = [-time % (10 * MS) for time in polls("", 10 * MS, 2000, 4 * MS)[20:]]
    assert sum(lead < 4 * MS for lead in leads) < 0.01 * len(leads)
    assert max(leads) < 5 * MS


def test_a_rare_stall_does_not_make_every_reading_older():
    pace = Pace(device(""), 10 * MS, lambda _: None)
    for n in range(1, 1000):
        pace.aim_at(n * 10 * MS)
        pace.fire(started := pace.due)
        pace.finished(started + (9 * MS if n % 30 == 0 else MS // 5))
        assert pace.lead < 1.1 * MS


def test_poll_sets_the_time_between_reads():
    times = polls("poll: 100ms", 10 * MS, 100, MS // 5)
    assert {later - earlier for earlier, later in pairwise(times)} == {100 * MS}


def test_a_scan_slower_than_stale_after_does_not_starve_the_inputs():
    times = polls("stale_after: 300ms", 1000 * MS, 3, MS // 5)
    assert max(later - earlier for earlier, later in pairwise(times)) <= 100 * MS
    assert 2999 * MS in times
