"""What the two processes of a checkout say to each other. A plain string is a line to show."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Question:
    """It takes the place of any earlier one. If it `is_optional`, only a person at a terminal answers it."""

    number: int
    text: str
    is_optional: bool = False


@dataclass(frozen=True, slots=True)
class Reply:
    number: int
    text: str


@dataclass(frozen=True, slots=True)
class BreakOff:
    """Make the outputs safe, and end."""


@dataclass(frozen=True, slots=True)
class CheckoutEnd:
    """The field process's last message. `not_safe` says why, by device. `problem` is why it ended early."""

    not_safe: dict[str, str]
    problem: str = ""
    is_our_mistake: bool = False
