"""What to say of the blocks that other systems have built in, and wayside does not."""

from __future__ import annotations

import re

from wayside.lang import syntax
from wayside.lang.checker.scope import Unit
from wayside.lang.report import unsupported

_USE_THE_MAP = "Name the device in the I/O map, and use its inputs and outputs."
_MISSING = (
    (r"rtc", "the real-time clock block", "Logic has no calendar. Read the date from a device, as an input."),
    (
        r"ds18b20(_\d_out)?|pwm_controller|adc_config|rotary_switch|p1am_init|p1_\d\d[a-z]+|slm_\w+"
        r"|sm_(\d\w+|bas|home|industrial|rtd)",
        "OpenPLC's hardware block",
        _USE_THE_MAP,
    ),
    (
        r"tcp_(connect|send|receive|close)|(arduino|stm32)can_\w+|cloud_(begin|add_\w+)"
        r"|mqtt_(connect(_auth)?|disconnect|send|receive|(un)?subscribe)",
        "OpenPLC's communication block",
        _USE_THE_MAP,
    ),
    (
        r"logger|python_(eval|poll|gear)|csv_(read_by_\w+|write_by_\w+|reload)",
        "Beremiz's block",
        "Logic cannot reach files or Python. Remove it, or do that work in a client of the site.",
    ),
)

#: The pins that only the namesakes in CODESYS's Util library have.
_UTIL_PINS = {
    "pid": "actual set_point tn tv y_manual y_offset y_min y_max manual reset y limits_active overflow",
    "integral": "in tm reset out overflow",
    "derivative": "in tm reset out",
    "hysteresis": "in high low out",
}


def refuse_missing_block(name: syntax.Name) -> None:
    """For a type that nothing declares. Raises a Mistake if it is another system's own."""
    for pattern, what, hint in _MISSING:
        if re.fullmatch(pattern, name.key):
            raise unsupported(name.span, f"{what} {name.text.upper()}", hint)


def refuse_util_pin(unit: Unit | None, pin: syntax.Name) -> None:
    """The nearest name would mislead: those blocks differ in their signs and units too."""
    if unit and unit.from_library and pin.key in _UTIL_PINS.get(unit.pou.name.key, "").split():
        block = unit.pou.name.text
        hint = f"`{pin.text}` is one of its pins. Use those of the standard {block}, or write your own block."
        raise unsupported(pin.span, f"the {block} of CODESYS's Util library", hint)
