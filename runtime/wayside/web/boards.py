"""The site's commands as levers, buttons and settings: as layout.yaml arranges them, or else by type."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from wayside.lang.types import Kind, Scalar
from wayside.lang.values import format_value
from wayside.site.map.io_map import Command, IoMap
from wayside.site.panel import Board, Lamp, Lever, lever_values
from wayside.web.readings import Json

#: A variable of this name is shown as the reason for a refused move, on a board that names no other.
REFUSAL = "refusal"


def words(name: str) -> str:
    return name.replace("_", " ")


@dataclass(frozen=True)
class Fittings:
    """Turns the `panel` key's models into what the page draws. `types` has every variable."""

    io_map: IoMap
    types: Mapping[str, Scalar]

    def lamps(self, lamps: Iterable[Lamp]) -> list[Json]:
        points = {**self.io_map.inputs, **self.io_map.outputs}
        return [
            {
                **dict(lamp),
                "boolean": self.types[lamp.tag].kind is Kind.BOOL,
                "unit": points[lamp.tag].unit if lamp.tag in points else "",
            }
            for lamp in lamps
        ]

    def boards(self, boards: Iterable[Board]) -> list[Json]:
        """Every command is on at least one."""
        boards = list(boards)
        placed = {name for board in boards for name in _commands_on(board)}
        drawn = [self._board(board) for board in boards]
        if rest := {name: command for name, command in self.io_map.commands.items() if name not in placed}:
            board = self._arranged("Other commands" if boards else "Commands", rest)
            placed = _commands_on(board)
            settings = [_setting(command) for name, command in rest.items() if name not in placed]
            drawn.append({**self._board(board), "settings": settings})
        return drawn

    def _arranged(self, title: str, commands: Mapping[str, Command]) -> Board:
        levers = []
        for name, command in commands.items():
            state = name.removesuffix("_reverse")
            normal = commands.get(f"{state}_normal")
            is_switch = state in self.types and self.types[state].kind is Kind.BOOL
            if state != name and is_switch and command.momentary and normal and normal.momentary:
                levers.append(Lever(label=words(state), state=state, normal=normal.name, reverse=name))
            elif lever_values(command):
                levers.append(Lever(label=words(name), caption=command.description, command=name))
        taken = {name for lever in levers for name in (lever.normal, lever.reverse)}
        buttons = {
            words(name): name for name, each in commands.items() if each.momentary and name not in taken
        }
        return Board(title=title, levers=tuple(levers), buttons=buttons)

    def _board(self, board: Board) -> Json:
        return {
            "title": board.title,
            "message": self._message(board.message or REFUSAL),
            "in_control": board.in_control,
            "lamps": self.lamps(board.lamps),
            "levers": [self._lever(lever) for lever in board.levers],
            "buttons": self._buttons(board.buttons),
            "settings": [],
        }

    def _message(self, tag: str) -> Json | None:
        type = self.types.get(tag)
        if type is None or type.kind not in (Kind.STRING, Kind.ENUM):
            return None
        return {"tag": tag, "quiet": format_value(type, type.default), "words": type.kind is Kind.ENUM}

    def _lever(self, lever: Lever) -> Json:
        # A position is its default name, the command and value that ask for it, and the state that shows it.
        positions: list[tuple[str, str, bool | str, bool | str]] = []
        if lever.normal and lever.reverse:
            positions = [("N", lever.normal, True, False), ("R", lever.reverse, True, True)]
        elif lever.command and self.types[lever.command].kind is Kind.BOOL:
            positions = [("Off", lever.command, False, False), ("On", lever.command, True, True)]
        elif lever.command:
            values = map(str, lever_values(self.io_map.commands[lever.command]))
            positions = [(value, lever.command, value, value) for value in values]
        worked_by = lever.command or lever.reverse
        return {
            "label": lever.label,
            "caption": lever.caption,
            "colour": lever.colour,
            "description": self.io_map.commands[worked_by].description if worked_by else "",
            "state": lever.state or lever.command,
            "positions": [
                {
                    "label": lever.positions[n] if lever.positions else name,
                    "command": command,
                    "value": value,
                    "shows": shows,
                }
                for n, (name, command, value, shows) in enumerate(positions)
            ],
            "lamps": self.lamps(lever.lamps),
            "buttons": self._buttons(lever.buttons),
        }

    def _buttons(self, buttons: Mapping[str, str]) -> list[Json]:
        commands = {label: self.io_map.commands[name] for label, name in buttons.items()}
        return [
            {
                "label": label,
                "command": each.name,
                "hold": not each.momentary,
                "description": each.description,
            }
            for label, each in commands.items()
        ]


def _commands_on(board: Board) -> set[str | None]:
    on_levers = (
        (lever.command, lever.normal, lever.reverse, *lever.buttons.values()) for lever in board.levers
    )
    return {*board.buttons.values(), *(name for names in on_levers for name in names)}


def _setting(command: Command) -> Json:
    low, high = (
        None if limit is None else format_value(command.type, limit) for limit in (command.min, command.max)
    )
    limits = f"{low} to {high}" if low and high else f"from {low}" if low else f"up to {high}" if high else ""
    return {
        "label": words(command.name),
        "command": command.name,
        "limits": limits or command.type.name,
        "unit": command.unit,
        "description": command.description,
    }
