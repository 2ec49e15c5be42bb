"""Which replies are believed, and how long a reading stays good."""

from tests.protocols.rig import io_map
from wayside.protocols.core.doubts import Belief, Doubts
from wayside.protocols.core.freshness import Freshness
from wayside.protocols.ledger import Health, Ledger
from wayside.text.durations import SECOND


def test_no_reply_of_an_owed_shape_is_believed_until_one_of_another_shape_has_come():
    doubts = Doubts(quiet=10)
    doubts.unanswered(["a"])
    replies = [("a", "a"), ("a", "a"), ("b", "a"), ("b", "b"), ("a", "a"), ("a", "b")]
    assert [doubts.judge([asked], reply, 0) for asked, reply in replies] == [
        Belief.DOUBTFUL,
        Belief.DOUBTFUL,
        Belief.LATE,
        Belief.BELIEVED,
        Belief.BELIEVED,
        Belief.WRONG,
    ]


def test_quiet_ends_the_doubt_only_after_the_device_has_been_heard():
    doubts = Doubts(quiet=10)
    doubts.unanswered(["a"])
    doubts.expire(1000)
    assert doubts.judge(["a"], "a", 1000) is Belief.DOUBTFUL
    doubts.overheard(1005)
    doubts.expire(1014)
    assert doubts.owed
    doubts.expire(1015)
    assert doubts.judge(["a"], "a", 1015) is Belief.BELIEVED


def test_a_reading_is_good_for_stale_after_and_its_own_poll_from_when_it_was_asked_for():
    mapped = io_map("""
        devices: {d: {host: 127.0.0.1}}
        inputs: {quick: {device: d, coil: 0}, slow: {device: d, coil: 1, poll: 10s}}
    """)
    ledger = Ledger(mapped.inputs.values())
    freshness = Freshness(SECOND, SECOND, ledger, Health("d", mapped.devices["d"], ledger))
    freshness.renew(freshness.alive, 0)
    for point in mapped.inputs.values():
        freshness.renew(freshness.lease([point]), asked_at=0)
        ledger.reading(point, True, fits=True)

    def at(now):
        freshness.check(now)
        return (changes := ledger.drain()) and changes.values

    assert [at(now) for now in (SECOND, SECOND + 1, 11 * SECOND, 11 * SECOND + 1)] == [
        {"quick": True, "slow": True, "d_ok": True},
        {"quick": False, "d_ok": False},
        None,
        {"slow": False},
    ]


def test_a_device_that_answers_but_never_becomes_ok_raises_an_alarm():
    ledger = Ledger([])
    health = Health("d", io_map("devices: {d: {host: 127.0.0.1}}").devices["d"], ledger)
    health.requests = 1
    for now in (0, 2 * SECOND):
        health.judge(False, now)
    assert ledger.drain() is None
    health.judge(False, 5 * SECOND)
    assert "raise `stale_after`" in ledger.drain().conditions[0].message
