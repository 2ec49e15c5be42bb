"""What is shown in and beside the lines of a text: each operand's value, the terms, and the timers.

The text's syntax tree must come from `flat_tokens`. `static/logic/listing.js` draws the result.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Sequence

from wayside.lang import syntax
from wayside.lang.report import Report
from wayside.lang.st.lexer import Token, tokenize
from wayside.lang.types import Kind
from wayside.text.diagnostics import Source, Span
from wayside.web.logic.values.names import root_of
from wayside.web.logic.values.reader import Operand
from wayside.web.logic.values.signals import TRUE, UNKNOWN
from wayside.web.logic.values.stores import LineReader
from wayside.web.logic.values.timers import timer_at, timer_in, timers_within
from wayside.web.readings import Json

#: A structure or an array with more values than this is a link to the Tags view.
_MOST_MEMBERS = 12
#: The page must watch every timer inside a block, to show the few that run.
_TIMERS_OF_CALL, _TIMERS_OF_TEXT = 64, 1000


def flat_tokens(text: str, source: Source) -> list[Token]:
    """As if the text were one line. A span then covers a whole expression, and its column is an offset."""
    return tokenize(text, source.span(), Report(), lambda offset, length: Span(source, 1, offset, length))


class Margin:
    """`words` marks the name at each offset, and `stretches` has the start and the end of each of `terms`.

    `notes` has what stands beside each line, by the line's index. `numbers` are the file's for the lines.
    """

    def __init__(self, text: str, numbers: Sequence[int]) -> None:
        self.text, self._numbers = text, numbers
        self.words: dict[int, Json] = {}
        self.terms: list[Json] = []
        self.stretches: list[tuple[int, int]] = []
        self._notes: dict[int, dict[tuple[object, ...], tuple[int, Json]]] = {}
        self._starts = [0, *(found.end() for found in re.finditer("\n", text))]
        self._timers_left = _TIMERS_OF_TEXT

    def notes(self, line: int) -> list[Json]:
        """In the order of the text, but with the timers last, whose words change in length."""
        found = self._notes.get(line, {}).values()
        ordered = sorted(found, key=lambda it: ("timer" in it[1] or "timers" in it[1], it[0]))
        return [note for _, note in ordered]

    def expression(
        self, reader: LineReader, part: syntax.Expression, runs: int = TRUE, result: int = UNKNOWN
    ) -> None:
        """One that is worked out while `runs`, and whose value is then kept as `result`."""
        signal = reader.signal(part)
        if (
            reader.names.owner
            and reader.table.kind(signal) is Kind.BOOL
            and signal not in reader.table.constants
        ):
            self._term(reader, part, True, [], {"runs": runs, "result": result})
        elif isinstance(part, syntax.Call):
            for argument in part.arguments:
                self.argument(reader, argument.value, runs)
        else:
            self.operands(reader, part, runs)

    def argument(self, reader: LineReader, part: syntax.Expression, runs: int, result: int = UNKNOWN) -> None:
        """A variable that is only handed on blocks nothing yet."""
        if isinstance(part, syntax.Chain | syntax.Unary):
            self.expression(reader, part, runs, result)
        else:
            self.operands(reader, part, runs)

    def operands(self, reader: LineReader, part: object, runs: int = TRUE, term: int | None = None) -> None:
        """All in an expression, an initial value or a type."""
        inner: Sequence[object] = ()
        if isinstance(part, syntax.Expression) and (found := timer_in(reader, part)):
            self._timer(found[0].span, part.span, found[1])
        match part:
            case syntax.Unary():
                inner = [part.operand]
            case syntax.Chain():
                inner = part.operands
            case syntax.Call(callee=syntax.Name(key="time" | "ltime"), arguments=()):
                self._note(part.span, {"label": self._spelling(part.span), "unkept": True})
            case syntax.Call():
                inner = [it.value for it in part.arguments]
            case syntax.ArrayInitial():
                inner = [value for _, value in part.items]
            case syntax.StructInitial():
                inner = [value for _, value in part.fields]
            case syntax.ArrayType():
                inner = [end for ends in part.dimensions for end in ends]
            case syntax.Name() | syntax.Location() | syntax.Member() | syntax.Subscript() | syntax.Bit():
                if reader.member(part) == UNKNOWN and (operand := reader.operand(part)):
                    more = {} if term is None else {"terms": [term]}
                    self._variable(reader, part, operand, reader.read(operand), {"runs": runs, **more})
        for each in inner:
            self.operands(reader, each, runs, term)

    def target(
        self, reader: LineReader, part: syntax.Expression, value: int | None, runs: int = TRUE
    ) -> None:
        """A variable that is given `value`, or with None one that is only declared."""
        if operand := reader.operand(part):
            # What is not known of a result is no reason to doubt the variable.
            shown = value if value and reader.set_again(operand) is not None else reader.kept(operand)
            self._variable(reader, part, operand, shown or value or UNKNOWN, {"runs": runs, "assigned": True})

    def pin(self, reader: LineReader, callee: Operand, key: str, argument: syntax.Argument) -> int:
        """Gives the signal of the input or output that the instance keeps."""
        operand = callee.within(f".{key}")
        signal = reader.kept(operand)
        if argument.name and signal != UNKNOWN:
            self._word(reader, argument.name.span, operand)
            label = f"{argument.name.text} {'=>' if argument.output else ':='}"
            self._note(argument.name.span, {"label": label, "signal": signal})
        return signal

    def call(self, reader: LineReader, call: syntax.Call, callee: Operand, runs: int) -> None:
        self._word(reader, call.callee.span, callee)
        self._indexes(reader, call.callee, runs)
        if timer := timer_at(reader, callee):
            self._timer(call.callee.span, call.callee.span, timer)
        elif inner := timers_within(reader, callee, min(_TIMERS_OF_CALL, self._timers_left)):
            self._timers_left -= len(inner)
            self._note(call.callee.span, {"label": self._spelling(call.callee.span), "timers": inner})

    def counter(self, name: syntax.Name, signal: int, limits: list[int], within: int) -> None:
        """`limits` are the loop's start, end and step, and `within` says that it has such a trip."""
        self._note(name.span, {"label": name.text, "counter": signal, "limits": limits, "within": within})

    def remark(self, name: syntax.Name, words: str) -> None:
        self._note(name.span, {"label": words, "remark": True})

    def step(self, reader: LineReader, name: syntax.Name) -> None:
        for member in "XT":
            if operand := reader.operand(name):
                signal = reader.kept(operand.within(f".{member.lower()}"))
                self._note(name.span, {"label": f"{name.text}.{member}", "signal": signal})

    def _term(
        self, reader: LineReader, part: syntax.Expression, wanted: bool, above: list[int], whole: Json
    ) -> None:
        """`wanted` is the value of `part` that helps the whole to be TRUE. `above` are the outer parts."""
        table, inner, turned = reader.table, part, wanted
        signal = table.as_bool(reader.signal(part))
        above = [*above, signal if wanted else table.negation(signal)]
        while isinstance(inner, syntax.Unary) and inner.operator.text == "NOT":
            inner, turned = inner.operand, not turned
        if isinstance(inner, syntax.Chain) and inner.operators[0].text in ("AND", "OR"):
            if (inner.operators[0].text == "AND") == turned:
                whole = {**whole, "series": True}
            for operand in inner.operands:
                self._term(reader, operand, turned, above, whole)
            return
        self.terms.append({"helps": above, "text": self._spelling(part.span), **whole})
        self.stretches.append((part.span.column, part.span.column + part.span.length))
        self.operands(reader, part, whole["runs"], len(self.terms) - 1)

    def _variable(
        self, reader: LineReader, part: syntax.Expression, operand: Operand, here: int, more: Json
    ) -> None:
        """`here` is its value at this line."""
        table, live, signal = reader.table, reader.names.live, reader.kept(operand)
        self._word(reader, part.span, operand)
        picks = self._indexes(reader, part, more["runs"])
        note: Json = {"label": self._spelling(part.span), **({"picks": picks} if picks else {})}
        if signal != UNKNOWN:
            note |= {"signal": signal, **({"terms": more["terms"]} if "terms" in more else {})}
            if operand.path in live.slots and live.image.variables[live.slots[operand.path]].constant:
                note["constant"] = True
            if here != signal and table.kind(signal) is not Kind.REAL:
                again = reader.set_again(operand)
                line = None if again is None else self._numbers[self._line(again)]
                note |= {**more, "here": here, "again": line}
        elif live.instance_like(operand.path):
            return
        elif members := live.members(operand.path):
            if len(members) > _MOST_MEMBERS:
                search = operand.path.partition("#")[0] + members[0][0] * (not operand.indexes)
                note |= {"count": len(members), "search": search}
            else:
                note["members"] = [(it.lstrip("."), reader.kept(operand.within(it))) for it in members]
        elif operand.root in reader.names.declared or root_of(operand.path) == "layout":
            worked = here != UNKNOWN and table.kind(here) is not Kind.REAL
            note = {"label": note["label"], "unkept": True, **({**more, "here": here} if worked else {})}
        else:
            return
        self._note(part.span, note)

    def _indexes(self, reader: LineReader, part: syntax.Expression, runs: int) -> list[int]:
        """Notes their operands, and gives their signals unless all are literals."""
        indexes: list[syntax.Expression] = []
        while isinstance(part, syntax.Member | syntax.Subscript | syntax.Bit):
            indexes[:0] = part.indexes if isinstance(part, syntax.Subscript) else ()
            part = part.base
        for index in indexes:
            if not (isinstance(index, syntax.Name) and index.key in reader.counters):
                self.operands(reader, index, runs)
        signals = [reader.signal(it) for it in indexes]
        is_plain = all(it in reader.table.constants for it in signals)
        return [] if is_plain else [reader.table.as_number(it) for it in signals]

    def _word(self, reader: LineReader, span: Span, operand: Operand) -> None:
        live, path = reader.names.live, operand.path
        if path in live.files:
            self.words[span.column] = {"kind": "instance", "variable": path, "file": live.files[path]}
        elif path in live.slots:
            self.words[span.column] = {"kind": "name", "variable": path}

    def _timer(self, name: Span, at: Span, timer: Json) -> None:
        self._note(at, {"label": self._spelling(name), "timer": timer})

    def _note(self, span: Span, note: Json) -> None:
        """A line shows each thing once."""
        notes = self._notes.setdefault(self._line(span.column), {})
        key = note["label"].lower(), note.get("signal"), str(note.get("timer")), "counter" in note
        offset, earlier = notes.get(key, (span.column, {}))
        merged = {**earlier, **note}
        if "terms" in earlier and "terms" in note:
            merged["terms"] = earlier["terms"] + note["terms"]
        notes[key] = min(offset, span.column), merged

    def _line(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def _spelling(self, span: Span) -> str:
        return " ".join(self.text[span.column : span.column + span.length].split())
