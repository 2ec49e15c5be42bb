"""The scan of a lone file of logic, which has no site.yaml to set one."""

from __future__ import annotations

import math

from wayside.site.settings import DEFAULT_PERIOD, LONGEST_PERIOD, SHORTEST_PERIOD
from wayside.text.diagnostics import InputError, Source
from wayside.text.durations import format_duration


def fitting_period(source: Source) -> int:
    """The usual scan if every task's interval is a multiple of it, and otherwise the longest that fits.

    Raises InputError if none fits. Any other mistake in the file is left for the compiler to report.
    """
    if "interval" not in source.text.lower():
        return DEFAULT_PERIOD
    # Imported here, since most commands that read a site compile nothing.
    from wayside.lang.compiler import task_intervals

    tasks = task_intervals([source])
    if not any(length % DEFAULT_PERIOD for length, _ in tasks):
        return DEFAULT_PERIOD
    # A program with no interval runs in every scan, and must not be slowed by the others.
    period = math.gcd(*(length or DEFAULT_PERIOD for length, _ in tasks))
    if period > LONGEST_PERIOD:
        period = math.gcd(period, LONGEST_PERIOD)
    if period < SHORTEST_PERIOD:
        length, span = next(task for task in tasks if task[0] % SHORTEST_PERIOD)
        shortest = format_duration(SHORTEST_PERIOD)
        message = f"no scan of {shortest} or more fits the interval {format_duration(length)}"
        raise InputError.at(span, message, f"Make every task's interval a multiple of {shortest}.")
    return period
