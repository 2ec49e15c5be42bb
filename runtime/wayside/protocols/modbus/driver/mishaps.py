"""The kinds of error that only Modbus has, by the names under which `wayside status` counts them."""

from __future__ import annotations

from wayside.protocols.core.doubts import Belief
from wayside.protocols.wire_log import WireLog

BAD_CRC, STRAY_BYTES, NO_PORT = "bad_crc", "stray_bytes", "port_failed"
WRONG_UNIT, WRONG_REPLY, HALF_REPLY = "wrong_unit", "wrong_reply", "incomplete_reply"
LATE_REPLY, DOUBTFUL_REPLY = "late_reply", "doubtful_reply"


def exception_kind(code: int) -> str:
    return f"exception_{code}"


def note_belief(wire: WireLog, belief: Belief, code: int | None, counts: bool = True) -> None:
    """Of the reply that was noted just now. A wrong reply and an exception are counted as failures."""
    if belief is Belief.LATE:
        wire.retract("a late reply to an earlier request", LATE_REPLY if counts else "")
    elif belief is Belief.WRONG:
        wire.retract("it does not fit the request")
    elif belief is Belief.DOUBTFUL and code is None:
        why = "it cannot be told from a late reply to an earlier request"
        wire.retract(why, DOUBTFUL_REPLY if counts else "")
