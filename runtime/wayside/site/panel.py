"""The `panel` key of layout.yaml: how the web panel arranges lamps, levers and buttons."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from wayside.lang.types import Kind, Scalar
from wayside.site.map.io_map import Command, IoMap
from wayside.site.yaml.fields import AnyCase, Boolean, Label, Name, Several, String
from wayside.site.yaml.reader import Model, Problem
from wayside.text.diagnostics import Diagnostic, Span, nearest

Colour = Annotated[Literal["white", "red", "yellow", "green", "blue", "purple", "black"], AnyCase]

MOST_POSITIONS = 4

_BUTTONS = "`label: command`. A command that is not momentary is TRUE while its button is held."


class Lamp(Model):
    """An indicator. A variable that is not a BOOL shows its value instead."""

    tag: Label = Field(description="Any variable.")
    label: String = ""
    colour: Colour = "white"
    lit_when: Boolean = Field(True, description="The value that lights the lamp.")


class Lever(Model):
    """A lever, with the lamps above it and the buttons below it. One with no command is a spare space."""

    label: String = Field(description="The text on its plate.")
    caption: String = Field("", description="What it works.")
    colour: Colour = Field("white", description="The handle's colour.")
    command: Name | None = Field(None, description="The one command that it sets.")
    normal: Name | None = Field(None, description="The momentary command that asks for normal.")
    reverse: Name | None = Field(None, description="The momentary command that asks for reverse.")
    state: Label | None = Field(None, description="The BOOL that is TRUE while it is reversed.")
    positions: Several[String] = Field((), description="The positions' names, from the lowest value up.")
    lamps: tuple[Lamp, ...] = ()
    buttons: dict[String, Name] = Field({}, description=_BUTTONS)

    @model_validator(mode="after")
    def _one_way_of_working(self) -> Self:
        pair = (self.normal, self.reverse, self.state)
        if any(pair) and (self.command or not all(pair)):
            raise Problem("a lever has either `command`, or all of `normal`, `reverse` and `state`")
        if self.state and len(self.positions) not in (0, 2):
            raise Problem("this lever has two positions", "Name normal, then reverse.", "positions")
        return self


class Board(Model):
    """One operator's panel or lever frame."""

    title: String
    message: Label | None = Field(
        None, description="A STRING or enumeration that says why a move was refused."
    )
    in_control: Label | None = Field(None, description="A BOOL that is FALSE while this board has no effect.")
    lamps: tuple[Lamp, ...] = ()
    levers: tuple[Lever, ...] = ()
    buttons: dict[String, Name] = Field({}, description=_BUTTONS)


class Panel(Model):
    """The lamps and boards that the web panel shows."""

    lamps: tuple[Lamp, ...] = Field((), description="Lamps directly under the diagram.")
    boards: tuple[Board, ...] = Field(
        (), description="Commands that no board names get a board of their own."
    )


def lever_values(command: Command) -> range:
    """The raw values that a lever for `command` has positions for. Empty if it cannot be a lever."""
    if command.type.kind is Kind.BOOL:
        return range(0 if command.momentary else 2)
    if command.type.kind is not Kind.INT or command.min is None or command.max is None:
        return range(0)
    low, high = int(command.min), int(command.max)
    return range(low, high + 1) if 0 < high - low < MOST_POSITIONS else range(0)


def variable_problems(
    types: Mapping[str, Scalar], name: str | None, span: Span, *kinds: Kind
) -> Iterator[Diagnostic]:
    """An error if `name` is given and is no variable of the logic, or is of none of these kinds."""
    if name is None:
        return
    if name not in types:
        yield Diagnostic(span, f"there is no variable `{name}`", nearest(name, types))
    elif kinds and types[name].kind not in kinds:
        wanted = " or ".join(kind.name for kind in kinds)
        yield Diagnostic(span, f"`{name}` is of type {types[name]}", f"Name a {wanted} variable here.")


def panel_problems(panel: Panel, io_map: IoMap, types: Mapping[str, Scalar]) -> Iterator[Diagnostic]:
    """Every name in `panel` that is unknown or of the wrong kind. `types` has each variable of the logic."""

    variable = partial(variable_problems, types)

    def command(
        name: str | None, span: Span, fits: Callable[[Command], object], need: str
    ) -> Iterator[Diagnostic]:
        if name is None:
            return
        if name not in io_map.commands:
            hint = nearest(name, io_map.commands, "Add it under `commands` in the I/O map.")
            yield Diagnostic(span, f"there is no command `{name}`", hint)
        elif not fits(io_map.commands[name]):
            yield Diagnostic(span, f"the command `{name}` cannot be used here", f"It must be {need}.")

    levers = [lever for board in panel.boards for lever in board.levers]
    holders: list[Board | Lever] = [*panel.boards, *levers]
    for lamp in (*panel.lamps, *(lamp for holder in holders for lamp in holder.lamps)):
        yield from variable(lamp.tag, lamp.span_of("tag"))
    for holder in holders:
        for label, name in holder.buttons.items():
            yield from command(
                name, holder.span_of("buttons", label), lambda c: c.type.kind is Kind.BOOL, "a BOOL"
            )
    for board in panel.boards:
        yield from variable(board.message, board.span_of("message"), Kind.STRING, Kind.ENUM)
        yield from variable(board.in_control, board.span_of("in_control"), Kind.BOOL)
    for lever in levers:
        yield from variable(lever.state, lever.span_of("state"), Kind.BOOL)
        for key, pressed in (("normal", lever.normal), ("reverse", lever.reverse)):
            yield from command(pressed, lever.span_of(key), lambda c: c.momentary, "momentary")
        need = f"a BOOL that is not momentary, or an integer with 2 to {MOST_POSITIONS} values in its limits"
        yield from command(lever.command, lever.span_of("command"), lever_values, need)
        values = lever_values(io_map.commands[lever.command]) if lever.command in io_map.commands else ()
        if values and len(lever.positions) not in (0, len(values)):
            message = f"`{lever.command}` has {len(values)} values, not {len(lever.positions)}"
            yield Diagnostic(lever.span_of("positions"), message, "Name one position for each.")
