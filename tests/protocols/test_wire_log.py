"""The buffer behind `wayside trace` is bounded, counts what it drops, and turns itself off."""

import time

from wayside.model.wire import TraceQuery
from wayside.protocols import wire_log
from wayside.protocols.wire_log import WireLog


def fetch(log, since=None):
    return log.fetch(TraceQuery(1, "rack", since))


def fetch_all(log, since):
    batches = [fetch(log, since)]
    while batches[-1].more:
        batches.append(fetch(log, batches[-1].next))
    return batches


def test_a_reader_that_falls_behind_is_told_exactly_how_much_it_missed():
    log = WireLog()
    start = fetch(log).next
    for number in range(wire_log.MOST_EVENTS + 7):
        log.request(number.to_bytes(2), 0)
    batches = fetch_all(log, start)
    assert [batch.dropped for batch in batches[:2]] == [7, 0]
    assert max(len(batch.events) for batch in batches) == wire_log.BATCH_EVENTS
    numbers = [int.from_bytes(event[2]) for batch in batches for event in batch.events]
    assert numbers == list(range(7, wire_log.MOST_EVENTS + 7))


def test_large_messages_are_bounded_by_their_bytes():
    log = WireLog()
    fetch(log)
    for _ in range(100):
        log.request(bytes(wire_log.MOST_BYTES // 16), 0)
    batches = fetch_all(log, 0)
    assert (batches[0].dropped, [len(batch.events) for batch in batches]) == (84, [1] * 16)


def test_two_readers_each_get_everything():
    log = WireLog()
    first = fetch(log).next
    log.request(b"a", 0)
    second = fetch(log).next
    log.reply(b"b", 0)
    assert [[event[2] for event in fetch(log, since).events] for since in (first, second)] == [
        [b"a", b"b"],
        [b"b"],
    ]


def test_it_goes_off_when_nobody_fetches_and_still_counts():
    log, switches = WireLog(), []
    log.switched = switches.append
    start = fetch(log).next
    log.request(b"a", time.monotonic_ns())
    log.request(b"b", time.monotonic_ns() + wire_log.LEASE + 1)
    log.request(b"c", 0)
    assert switches == [True, False]
    batch = fetch(log, start)
    assert (batch.events, batch.dropped, log.on) == ([], 3, True)


def test_a_common_error_does_not_push_out_a_rare_one():
    log = WireLog()
    log.request(b"rare", 1)
    log.discarded(b"damaged", 2, "bad CRC")
    log.failed("bad_crc", "bad CRC")
    for number in range(1000):
        log.request(b"common", 10 + number)
        log.failed("timeout", "no reply")
    kept = log.fetch(TraceQuery(1, "rack", past=True)).events
    assert sorted(event[2] for event in kept if event[2]) == [*[b"common"] * 3, b"damaged", b"rare"]
    assert (log.errors, log.on) == ({"bad_crc": 1, "timeout": 1000}, False)


def test_endless_noise_is_bounded():
    log = WireLog()
    log.request(b"asked", 1)
    for number in range(1000):
        log.discarded(bytes(5000), 2 + number, "stray bytes", "stray_bytes")
    kept = log.fetch(TraceQuery(1, "rack", past=True)).events
    assert b"asked" in [event[2] for event in kept] and sum(len(event[2]) for event in kept) < 10_000
