"""A point's type, scale, inversion and safe value, from the words of an engineer's list."""

from __future__ import annotations

import re

from wayside.lang.types import ELEMENTARY, Kind
from wayside.site.map.lists import keys, words
from wayside.site.map.lists.grid import Cell, cell_at
from wayside.site.map.lists.listing import ListRow, Remarks

_FACTOR = re.compile(rf"([x*\u00d7]|1? ?/|\u00f7)? ?({words.NUMBER})", re.IGNORECASE)
_FAILS = re.compile(r"\bfails?[ -](on|open|closed?|energi[sz]ed)\b", re.IGNORECASE)
_ENDS = {"range": ("min", "max"), "raw_range": ("raw_min", "raw_max")}


def _either(cell: Cell, one: str, other: str) -> str:
    """Both flags, since a single example would be pasted whether it is right or not."""
    return f'--word "{cell[:60]}={one}" or --word "{cell[:60]}={other}"'


class ValueReader:
    def __init__(self, row: ListRow, remarks: Remarks) -> None:
        self.row, self.cells, self.remarks = row, row.cells, remarks

    def refuse(self, cell: Cell, cause: str, hint: str) -> None:
        self.remarks.refuse(self.row, cell, cause, hint)

    def read_type(self) -> None:
        """This comes before the address, whose table may follow from it."""
        if not (cell := self.cells.get("type")):
            return
        if not (name := words.data_type(cell)):
            hint = f'Use an ST type or one such as UINT16, or say what it is: --word "{cell[:60]}=TYPE".'
            self.refuse(cell, "is no data type that wayside knows", hint)
            return
        self.row.put("type", name, cell)
        self.row.signal = self.row.signal or ("digital" if name == "BOOL" else "analogue")

    def read_rest(self) -> None:
        if "type" not in self.cells and self.row.signal == "analogue" and not self.row.table.own:
            self.row.put("type", self.type_from_encoding(), self.row.name)
        kind = ELEMENTARY[self.cells["type"]].kind if "type" in self.cells else Kind.BOOL
        for key in ("invert", "alarm", "hold", "refresh"):
            self.read_flag(key)
        self.read_scale(kind)
        if kind is not Kind.STRING:
            self.read_safe(kind)

    def type_from_encoding(self) -> str:
        if name := words.data_type(self.cells.get("encoding", "")):
            return name
        hint = "If it is unsigned, or takes two registers, give its type in a `Data Type` column."
        self.remarks.warn(self.row.name, "has no data type, and is taken as an INT: 16 bits, signed", hint)
        return "INT"

    def read_flag(self, key: str) -> None:
        if not (cell := self.cells.pop(key, None)):
            return
        value = words.flag(cell)
        if value is None and key == "invert":
            value = words.polarity(cell)
        if value is None:
            self.refuse(
                cell, f"is neither yes nor no, for `{key}`", f"Say which: {_either(cell, 'yes', 'no')}."
            )
        elif value != (key == "refresh"):
            self.row.put(key, str(value).lower(), cell)

    def number(self, cell: Cell, text: str | None = None) -> float | None:
        text = (cell if text is None else text).replace("\u2212", "-")
        if not re.fullmatch(words.NUMBER, text):
            self.refuse(cell, "is not a number", "Write it like 2.5, with no unit.")
        elif keys.GROUPED.fullmatch(text) and ("," in text or self.row.table.grid.delimiter == ";"):
            hint = "Write it with no separator for the one, or with a fourth decimal for the other."
            self.refuse(cell, "could be thousands or a decimal fraction", hint)
        else:
            return float(text.replace(",", "."))
        return None

    def read_scale(self, kind: Kind) -> None:
        ends = self.range_ends()
        factors = [(key, cell) for key in ("scale", "divisor") if (cell := self.cells.pop(key, None))]
        given = self.cells.pop("offset", None)
        scale, offset = 1.0, (self.number(given) if given else 0) or 0.0
        for key, cell in factors:
            scale *= self.factor(key, cell)
        origin = factors[0][1] if factors else given or self.row.name
        if kind is not Kind.BOOL and (line := self.line_through(ends, bool(factors))):
            if (factors or given) and any(
                abs(a - b) > 1e-3 * abs(b) for a, b in zip((scale, offset), line, strict=True)
            ):
                self.refuse(
                    origin, "does not agree with the row's ranges", "Correct one, or leave its column out."
                )
            scale, offset = line
        for key, value, plain in (("scale", scale, 1), ("offset", offset, 0)):
            if value != plain:
                self.row.put(key, f"{value:.15g}", origin)
                self.cells[key].numeric = True

    def factor(self, key: str, cell: Cell) -> float:
        if not (found := _FACTOR.fullmatch(self.without_unit(cell))):
            self.refuse(
                cell, "is not a scale", "Write what the raw value is multiplied by, such as 0.1 or /10."
            )
            return 1
        value = self.number(cell, found[2])
        if value == 0:
            self.refuse(cell, "cannot be a scale", "Write 1, or empty the cell.")
        if not value:
            return 1
        if key == "divisor" or (found[1] or "x")[-1] in "/\u00f7":
            return 1 / value
        column = self.row.table.column(key)
        is_plain = self.row.table.own or not column or column.chosen or "mult" in column.heading.lower()
        if not is_plain and value in (10, 100, 1000, 10_000, -1, -2, -3):
            cause = "is taken to multiply the raw value, but could be a divisor or a power of ten"
            hint = f'If it divides, add --column "{self.row.heading(key)}=divisor".'
            self.remarks.warn(cell, cause, hint)
        return value

    def range_ends(self) -> dict[str, Cell]:
        ends = {key: cell for pair in _ENDS.values() for key in pair if (cell := self.cells.pop(key, None))}
        for key, (low, high) in _ENDS.items():
            if cell := self.cells.pop(key, None):
                found = words.RANGE.fullmatch(cell.replace("\u2212", "-"))
                if found and key == "raw_range" and re.fullmatch("m?[AV].*", found[3] or ""):
                    continue  # The signal on the wires, and not what the device makes of it.
                texts = (found[1].rstrip("."), found[2]) if found else (cell, cell)
                ends |= {low: cell_at(texts[0], cell.span), high: cell_at(texts[1], cell.span)}
        return ends

    def line_through(self, ends: dict[str, Cell], is_scaled: bool) -> tuple[float, float] | None:
        """The scale and offset that take the raw range to the engineering range."""
        if not ends.keys() & {"raw_min", "raw_max"}:
            if ends and not is_scaled and "REAL" not in self.cells.get("type", ""):
                hint = "If the device gives counts, add `Raw Min` and `Raw Max` columns, or a `Scale`."
                self.remarks.warn(self.row.name, "has a range but no raw range, so it is not scaled", hint)
            return None
        if len(ends) < 4:
            hint = "A scale needs both ends of the raw range, and both ends of the engineering range."
            self.refuse(self.row.name, "has only a part of its ranges", hint)
            return None
        low, high, raw_low, raw_high = (self.number(ends[key]) for pair in _ENDS.values() for key in pair)
        if low is None or high is None or raw_low is None or raw_high is None:
            return None
        if low == high or raw_low == raw_high:
            self.refuse(self.row.name, "has a range whose ends are the same", "Correct it.")
            return None
        scale = (high - low) / (raw_high - raw_low)
        return scale, low - raw_low * scale

    def without_unit(self, cell: Cell) -> str:
        return cell.removesuffix(self.cells.get("unit", "")).strip().replace("\u2212", "-")

    def read_safe(self, kind: Kind) -> None:
        row, column = self.row, self.row.table.column("safe")
        if not (cell := self.cells.pop("safe", None)):
            described = self.cells.get("description")
            if described and row.section == "outputs" and _FAILS.search(described):
                cause = "seems to give a safe state, but the output's safe value is FALSE or 0"
                self.remarks.warn(described, cause, "Write ON or OFF in a `Fail State` column.")
            elif column and row.section == "outputs" and not row.table.own:
                cause = "is an output with no safe state in the list, so its safe value is FALSE or 0"
                self.remarks.warn(row.name, cause, "If that is right, write OFF or 0 in its cell.")
            return
        text = re.sub(r"^(-?[0-9]+)[.,]00?$", r"\1", self.without_unit(cell))
        state = words.state(text)
        is_key = not column or column.chosen or (row.table.own and keys.key_of(column.heading) == "safe")
        if state == "hold" and row.section == "inputs":
            row.put("hold", "true", cell)
            row.note("safe", "the safe value; an input that keeps its last value gets `hold`")
        elif state == "hold":
            hint = f"wayside writes a safe value at each stop and fault. Add {_either(cell, 'on', 'off')}."
            self.refuse(cell, "asks an output to keep its last value, which wayside never does", hint)
        elif state == "position":
            hint = f"That depends on the actuator. Give a number, or say which: {_either(cell, 'on', 'off')}."
            self.refuse(cell, "is a position, and does not say what the signal is in that position", hint)
        elif kind is not Kind.BOOL:
            if state and (stated := re.fullmatch(r"([01]) *[(=].*|.*[(=] *([01])\)?", text)):
                row.put("safe", stated[1] or stated[2], cell)
            elif words.squeezed(text) == "off" and not self.cells.get("offset"):
                row.put("safe", 0, cell)
                self.remarks.warn(
                    cell, "is the safe state of a number, and is taken as 0", "Write the number."
                )
            elif state and not text.isdigit():
                self.refuse(cell, "is no safe value for a number", "Write the number, as the logic sees it.")
            else:
                row.put("safe", text, cell)
                self.cells["safe"].numeric = cell.numeric
        elif state == "answer" and is_key:
            row.put("safe", str(words.flag(text)).lower(), cell)
        elif state == "answer":
            hint = f'Write ON or OFF. If it is the value, add --column "{row.heading("safe")}=safe".'
            self.refuse(cell, "could say that the point is fail-safe, or be its safe value", hint)
        elif state:
            self.read_safe_bit(cell, state, is_key)
        else:
            hint = f"Write ON or OFF, or say which it is: {_either(cell, 'on', 'off')}."
            self.refuse(cell, "is no safe state that wayside knows", hint)

    def read_safe_bit(self, cell: Cell, state: str, is_key: bool) -> None:
        row, inverted = self.row, "invert" in self.cells
        on_the_wire = state.endswith("energised")
        value = (state in ("on", "energised")) != (on_the_wire and inverted)
        row.put("safe", str(value).lower(), cell)
        if inverted and not on_the_wire and not is_key:
            cause = "is inverted, and its safe state is taken as the logic sees it: the wire is the opposite"
            self.remarks.warn(row.name, cause, "For the state of the wire, write Energised or De-energised.")
        if (
            not is_key
            and words.squeezed(row.heading("safe")) in ("failsafe", "safe")
            and cell.lower() in ("true", "1")
        ):
            cause = "is taken as the safe value ON, but could only say that the point is fail-safe"
            self.remarks.warn(cell, cause, "Write ON or OFF.")
