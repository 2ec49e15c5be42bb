import random

import pytest

from wayside.protocols.modbus.address import Table
from wayside.protocols.modbus.driver import messages
from wayside.protocols.modbus.driver.plan import Run
from wayside.protocols.modbus.driver.rtu.echo import EchoSense, echo_passes
from wayside.protocols.modbus.driver.rtu.finder import FrameFinder
from wayside.protocols.modbus.rtu import is_sound, rtu_frame


def read(table, start, count):
    return messages.read(Run(table, start, count, ()))


READ = read(Table.HOLDING_REGISTER, 0, 2)
WRITE = messages.write_coils(Run(Table.COIL, 7, 1, ()), [True], single=True)
SENT, REPLY = rtu_frame(1, READ.data), rtu_frame(1, bytes([3, 4, 1, 2, 3, 4]))
OTHER = rtu_frame(2, bytes([3, 2, 9, 9]))


def found(*lumps, sent=SENT, lenient=False):
    """Each lump comes after a gap."""
    finder = FrameFinder(sent, may_echo=True, lenient=lenient)
    return [(it.kind.value, it.data) for lump in lumps for it in finder.feed(lump, after_gap=True)]


def test_frames_are_found_however_the_adapter_cuts_them_up():
    data, chance = SENT + OTHER + REPLY, random.Random(1)
    for _ in range(300):
        cuts = sorted(chance.sample(range(1, len(data)), chance.randrange(len(data) - 1)))
        lumps = [data[start:end] for start, end in zip([0, *cuts], [*cuts, None], strict=True)]
        assert found(*lumps) == [("echo", SENT), ("frame", OTHER), ("frame", REPLY)]


def test_no_reply_with_a_wrong_bit_is_found():
    for bit in range(8 * len(REPLY)):
        damaged = (int.from_bytes(REPLY) ^ 1 << bit).to_bytes(len(REPLY))
        assert found(damaged) == found(damaged, lenient=True) == []


@pytest.mark.parametrize("stray", [b"\x00", b"\xff", b"\x01", b"\x01\x03\x04"])
def test_a_stray_byte_spoils_the_frame_that_it_is_stuck_to_unless_the_device_is_lenient(stray):
    assert found(stray + REPLY) == found(REPLY + stray) == []
    assert found(stray, REPLY) == found(stray + REPLY, lenient=True) == [("noise", stray), ("frame", REPLY)]
    assert found(REPLY + stray, lenient=True) == [("frame", REPLY)]


def test_a_flood_is_not_kept():
    finder = FrameFinder(SENT, may_echo=True, lenient=True)
    for _ in range(100):
        assert finder.feed(b"\x01" * 4096, after_gap=True) == []
    assert len(finder.rest) <= 1024


@pytest.mark.parametrize(
    ("request_", "passes"),
    [
        (WRITE, True),
        (messages.ECHO_TEST, True),
        (read(Table.COIL, 0x0300, 24), True),
        (read(Table.HOLDING_REGISTER, 0x0400, 2), True),  # with one zero byte after the echo
        (messages.write_coils(Run(Table.COIL, 7, 2, ()), [True, False], single=False), False),
        (READ, False),
    ],
)
def test_the_requests_whose_echo_passes_for_a_reply_are_known(request_, passes):
    assert echo_passes(1, request_) is passes


def test_the_first_part_of_an_echo_is_no_reply_even_if_its_crc_fits():
    requests = (
        rtu_frame(unit, read(Table.HOLDING_REGISTER, at, 1).data)
        for unit in range(1, 9)
        for at in range(0x200, 0x300)
    )
    sent = next(frame for frame in requests if is_sound(frame[:7]))
    assert found(sent[:7], sent[7:], sent=sent) == [("echo", sent)]


def test_a_trial_goes_once_before_a_safe_write_whose_echo_would_pass():
    sense = EchoSense()
    assert sense.trial_before(1, READ, (), is_urgent=True) is None
    assert sense.trial_before(1, WRITE, (), is_urgent=True) == read(Table.COIL, 7, 1)
    assert sense.trial_before(1, WRITE, (), is_urgent=True) is None


def test_a_dead_unit_uses_up_only_its_own_three_trials():
    sense = EchoSense()
    trials = [sense.trial_before(unit, WRITE, (), is_urgent=False) for unit in (1, 1, 1, 1, 2)]
    assert list(map(bool, trials)) == [True, True, True, False, True]


def test_it_takes_two_doubtful_replies_to_show_that_there_is_no_echo():
    sense = EchoSense()
    sense.trial_had_no_echo(was_answered=True)
    assert sense.echoes is None
    sense.trial_had_no_echo(was_answered=True)
    assert sense.echoes is False


def test_a_silent_trial_counts_only_after_something_was_heard():
    sense = EchoSense()
    sense.trial_had_no_echo()
    assert sense.echoes is None
    sense.lone_copy()
    assert sense.trial_before(1, WRITE, (), is_urgent=True)
    sense.trial_had_no_echo()
    assert sense.echoes is False
