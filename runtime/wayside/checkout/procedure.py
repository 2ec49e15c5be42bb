"""The dialogue of a checkout, from the first safe values to the last point. No socket, disk or clock.

The steps are one generator, which `tick` takes as far as it can go: each `yield` waits for the next tick.
Lines and questions gather in `to_show`. To store something, it sets `chore` and pauses. The caller writes
that to disk, and then clears `chore`.

Every confirmation is followed by exactly one question, even if the drive failed or never began. Otherwise
a piped list of answers would slip by a line, and confirm a drive that it meant to decline.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Generator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from wayside.checkout.inputs import InputMove, InputWatch, is_measured
from wayside.checkout.messages import Question, Reply
from wayside.checkout.outputs import FieldNews, OutputDrive, OutputGuard
from wayside.checkout.plan import CheckoutPlan, introduced, place_of, value_text
from wayside.checkout.record import PointResult
from wayside.lang.types import Kind, Raw
from wayside.lang.values import parse_value
from wayside.protocols.conversion import NumberRange, reading_range, to_field
from wayside.protocols.readings import InputQuality
from wayside.site.map.io_map import Point
from wayside.text.diagnostics import first_few
from wayside.text.durations import MILLISECOND, SECOND, format_duration

T = TypeVar("T")
Waiting = Generator[None, None, T]
#: Given an output, its value, and the inputs: what to warn of before it is driven.
Warnings = Callable[[str, Raw, Mapping[str, Raw]], Sequence[str]]

#: How long devices have to answer, or to confirm their safe values.
DEVICE_WAIT = 10 * SECOND
_LEARN_NOISE = SECOND
# A contact may bounce, and a wire that touches it may be read later. So it passes this long after it is back.
_SETTLE = 200 * MILLISECOND
_TENTH, _MOMENT = 100 * MILLISECOND, 500 * MILLISECOND
# An input that changes more often than this during one point's test is not named again until the next.
_MOST_ANNOUNCED = 6
_YES, _NO, _QUIT, _REPEAT = ("y", "yes"), ("n", "no"), ("q", "quit"), ("r", "repeat")
_SKIP = ("s", "skip")
_PASSED, _FAILED, _SKIPPED = PointResult.PASSED, PointResult.FAILED, PointResult.SKIPPED


@dataclass(frozen=True, slots=True)
class KeepResult:
    """A chore: add this to the record."""

    point: Point
    result: PointResult
    note: str


@dataclass(frozen=True, slots=True)
class KeepDriven:
    """A chore: note which output may be away from its safe value, for whatever runs after a kill."""

    point: Point | None


class _Ended(Exception):
    """No more points are to be tested."""


class CheckoutProcedure:
    """Tests the `points`, in their order. `guard` says what the outputs are to be after each tick."""

    def __init__(self, plan: CheckoutPlan, points: Sequence[Point], warnings: Warnings) -> None:
        self._plan, self._map, self._warnings = plan, plan.contacted, warnings
        self.guard, self._watch = OutputGuard(self._map), InputWatch(self._map.inputs, plan.deadband)
        self.to_show: list[str | Question] = []
        self.chore: KeepResult | KeepDriven | None = None
        self.is_finished = False
        self._now = self._questions = 0
        self._reply: str | None = None
        self._ok = dict.fromkeys(self._map.devices, False)
        self._lost: set[str] = set()
        self._is_announcing = False
        # The point under test: its drive, how often each input changed, and its first and last two values.
        self._point: Point | None = None
        self._drive: OutputDrive | None = None
        self._moves: Counter[str] = Counter()
        self._first: Raw = False
        self._reached: list[Raw] = []
        self._steps = self._run(points)

    def tick(self, now: int, news: FieldNews) -> None:
        self._now = now
        self.guard.observe(now, news)
        self._take_news(news)
        if self.chore is None:
            try:
                next(self._steps)
            except (StopIteration, _Ended):
                self.is_finished = True

    def answer(self, reply: Reply) -> None:
        """A reply to any question but the latest is dropped, unless it is to quit."""
        text = reply.text.strip()
        if not self._is_quitting and (reply.number == self._questions or text.lower() in _QUIT):
            self._reply = text

    def break_off(self, now: int) -> KeepResult | None:
        """Call at the end, however that comes. Gives what the record must say of a point left half done."""
        self.guard.release(now)
        if self._point and (self._drive or self._moves):
            return self._result(self._point, _SKIPPED, "broken off")
        return None

    def _take_news(self, news: FieldNews) -> None:
        changes = news.changes
        self._ok = {name: bool(changes.values.get(f"{name}_ok", ok)) for name, ok in self._ok.items()}
        for it in changes.conditions:
            kind, subject, *_ = it.key.split(".")
            if kind == "device":
                (self._lost.add if it.active else self._lost.discard)(subject)
            self._say(f"  {it.message}")
        self.to_show += [f"  {notice}" for notice in changes.notices]
        for move in self._watch.take(changes, self._now):
            if self._is_announcing:
                self._announce(move)

    def _announce(self, move: InputMove) -> None:
        point, asked = move.point, self._point
        self._moves[point.name] += 1
        if point is asked and not self._reached:
            self._first = move.before
        if point is asked:
            self._reached = [*self._reached[-1:], move.after]
        text = f"changed from {value_text(point, move.before)} to {value_text(point, move.after)}"
        if point is not asked and self._moves[point.name] > _MOST_ANNOUNCED:
            if self._moves[point.name] == _MOST_ANNOUNCED + 1:
                self._say(f"  {point.name} keeps changing")
        elif asked and point is not asked and asked.name in self._map.inputs:
            how = " as well" if self._reached else f", not {asked.name}"
            self._say(f"  A DIFFERENT point changed{how}: {introduced(point)} {text}")
            if self._moves.total() == 1:
                self._say(f"  Unless {asked.name} changes too, Enter now fails it, and s skips it.")
        else:
            self._say(f"  {introduced(point)} {text}")
            if point is asked and point.type.kind is Kind.BOOL and self._moves[point.name] == 1:
                self._say("  Now put it back.")

    def _run(self, points: Sequence[Point]) -> Waiting[None]:
        yield from self._wait_for_devices()
        for number, point in enumerate(points, 1):
            is_input = point.name in self._map.inputs
            if not is_input:
                yield from self._require_safe()
            self._say("")
            self._say(f"[{number}/{len(points)}] {'Input' if is_input else 'Output'} {introduced(point)}")
            self._start_point(point)
            result = yield from (self._test_input(point) if is_input else self._test_output(point))
            yield from self._keep(result)

    def _wait_for_devices(self) -> Waiting[None]:
        def silent() -> list[str]:
            return [name for name, ok in self._ok.items() if not ok or name in self.guard.doubts]

        yield from self._wait(lambda: self._lost.issuperset(silent()), DEVICE_WAIT)
        if self._map.outputs and self.guard.all_safe:
            self._say("Every output is confirmed at its safe value.")
        for name in silent():
            if name in self.guard.doubts:
                self._say(f"{name} has NOT confirmed its safe values: {self.guard.doubts[name]}")
            elif name not in self._lost:
                self._say(f"{name} has not answered yet.")
        if any(map(is_measured, self._map.inputs.values())):
            yield from self._wait(lambda: False, _LEARN_NOISE)
        self._is_announcing = True

    def _test_input(self, point: Point) -> Waiting[KeepResult]:
        is_bool = point.type.kind is Kind.BOOL
        slowly = f" It is read only every {format_duration(point.poll)}." if point.poll else ""
        work = "Work it, and then put it back." if is_bool else "Make it change."
        self._say(f"{self._reading(point)}{slowly}")
        self._ask(f"{work} (Enter skips it, n fails it, q quits)")
        while not (yield from self._has_been_worked(point)):
            if self._reply is not None:
                result, remark = self._judged(answer := self._answer())
                if not self._reached and self._others(point) and answer.lower() not in _SKIP:
                    result = _FAILED
                return self._result(point, _FAILED if result is _FAILED else _SKIPPED, remark)
            yield
        if is_bool and not self._others(point):
            return self._result(point, _PASSED)
        if others := self._others(point):
            self._say(f"{others} changed as well. The wires may be crossed, or may touch.")
        if is_bool:
            question = f"Is {point.name} wired correctly all the same?"
        else:
            question = f"Does the value of {point.name} agree with the field?"
        return self._result(point, *self._judged((yield from self._asked(f"{question} [y/n]"))))

    def _has_been_worked(self, point: Point) -> Waiting[bool]:
        if point.type.kind is not Kind.BOOL:
            return bool(self._reached)
        there_and_back = [not self._first, self._first]
        if self._reached == there_and_back:
            yield from self._wait(lambda: False, _SETTLE)
        return self._reached == there_and_back

    def _test_output(self, point: Point) -> Waiting[KeepResult]:
        while True:
            value = (not point.safe) if point.type.kind is Kind.BOOL else (yield from self._ask_value(point))
            if value is None or not (yield from self._confirm(point, value)):
                return self._result(point, _SKIPPED, "not driven")
            self.chore = KeepDriven(point)
            yield
            # A drive that began long after its confirmation would take people by surprise.
            if (yield from self._wait(lambda: self.guard.all_safe, _MOMENT)):
                drive = yield from self._drive_once(point, value)
                answer = yield from self._asked("Did the right thing happen? [y/n, or r to repeat]")
                result, remark = self._judged(answer)
                outcome = self._result(point, _FAILED if drive.trouble else result, remark)
                if answer.lower() not in _REPEAT:
                    return outcome
                yield from self._keep(outcome)
            else:
                why = f"safe values are not confirmed by {', '.join(self.guard.doubts)}"
                self.chore = KeepDriven(None)
                yield
                self._say(f"{point.name} was not driven: {why}.")
                if (yield from self._asked("Enter skips it, and r tries it again.")).lower() not in _REPEAT:
                    return self._result(point, _SKIPPED, f"not driven: {why}")
            yield from self._require_safe()
            self._start_point(point)

    def _ask_value(self, point: Point) -> Waiting[Raw | None]:
        for _ in range(3):
            safe = value_text(point, point.safe)
            text = yield from self._asked(
                f"Give a test value ({point.type}; safe is {safe}; Enter skips it):"
            )
            if text.lower() in ("", *_NO, *_SKIP):
                break
            try:
                return _test_value(point, text)
            except ValueError as error:
                self._say(f"  {error}")
        return None

    def _confirm(self, point: Point, value: Raw) -> Waiting[bool]:
        inputs = {name: self._watch.value(name) for name in self._map.inputs}
        inputs |= {f"{name}_ok": ok for name, ok in self._ok.items()}
        for warning in self._warnings(point.name, value, inputs):
            self._say(f"WARNING: {warning}")
        wire = f" (inverted: {'off' if value else 'on'} at the device)" if point.invert else ""
        time, safe = format_duration(self._plan.drive_for), value_text(point, point.safe)
        question = f"Drive {point.name} to {value_text(point, value)}{wire} for {time}, then back to {safe}?"
        return (yield from self._asked(f"{question} [y/N]")).lower() in _YES

    def _drive_once(self, point: Point, value: Raw) -> Waiting[OutputDrive]:
        self._start_point(point)
        self._drive = drive = self.guard.begin(point, value, self._now, self._now + self._plan.drive_for)
        self._ask(f"Driving {point.name} to {value_text(point, value)}.", is_optional=True)
        was_confirmed = False
        while drive.ended is None:
            yield
            if drive.is_confirmed and not was_confirmed:
                was_confirmed = True
                self._say(f"  {point.device} confirmed the write.")
            if self._reply is not None:
                self.guard.release(self._now)
                self._answer()
        if drive.trouble:
            self._say(f"  {drive.trouble}")
        if not (yield from self._wait(lambda: self.guard.drive is None, _MOMENT)):
            self._say(f"  {point.name} is NOT confirmed safe yet. Keep clear of it. Still trying.")
        if not (yield from self._wait(lambda: self.guard.drive is None, DEVICE_WAIT)):
            yield from self._keep(self._result(point, _FAILED, "not confirmed safe again"))
            raise _Ended
        self._say(f"  {point.name} is confirmed safe again, at {value_text(point, point.safe)}.")
        self.chore = KeepDriven(None)
        yield
        self._say(f"  Inputs that changed meanwhile: {self._others(point) or 'none'}.")
        return drive

    def _require_safe(self) -> Waiting[None]:
        if (yield from self._wait(lambda: self.guard.all_safe, _MOMENT)):
            return
        self._say(f"Waiting for the safe values to be confirmed by {', '.join(self.guard.doubts)}.")
        if not (yield from self._wait(lambda: self.guard.all_safe, DEVICE_WAIT)):
            self._say("No output is driven unless all the others are confirmed safe.")
            for name, why in self.guard.doubts.items():
                self._say(f"  {name}: {why}. Mend it, or isolate its outputs and add `--without {name}`.")
            raise _Ended

    def _start_point(self, point: Point | None) -> None:
        self._point, self._drive, self._moves, self._reached = point, None, Counter(), []
        self._watch.start_afresh()

    def _keep(self, result: KeepResult) -> Waiting[None]:
        self._start_point(None)
        self.chore = result
        yield
        self._say(f"{result.point.name}: {result.result}" + (f" ({result.note})" if result.note else ""))

    def _result(self, point: Point, result: PointResult, remark: str = "") -> KeepResult:
        notes, others = [], self._others(point)
        if drive := self._drive:
            lasted = max(1, ((drive.ended or self._now) - drive.began) // _TENTH) * _TENTH
            notes = [
                f"driven to {value_text(point, drive.value)} for {format_duration(lasted)}",
                drive.trouble,
            ]
            notes.append(f"without {', '.join(self._plan.without)}" if self._plan.without else "")
        elif self._reached:
            is_back = point.type.kind is Kind.BOOL and self._reached[-1] == self._first
            values = self._reached if is_back else self._reached[-1:]
            if is_measured(point) and self._watch.quality(point.name) is InputQuality.GOOD:
                values = [self._watch.value(point.name)]
            notes = [" -> ".join(value_text(point, it) for it in (self._first, *values))]
        if others and (drive or point.name in self._map.inputs):
            notes.append(f"{others} changed {'meanwhile' if drive or self._reached else 'instead'}")
        return KeepResult(point, result, "; ".join(filter(None, [*notes, remark])))

    def _others(self, point: Point) -> str:
        return first_few([name for name in self._moves if name != point.name], 8)

    def _reading(self, point: Point) -> str:
        if (quality := self._watch.quality(point.name)) is not InputQuality.GOOD:
            return f"It has no good reading from {place_of(point)}: it is {quality.value}."
        return f"It is {value_text(point, self._watch.value(point.name))} now."

    @staticmethod
    def _judged(answer: str) -> tuple[PointResult, str]:
        """Words after a yes or a no are a remark for the record."""
        word, _, remark = answer.partition(" ")
        word = word.lower().rstrip(",:")
        if word not in (*_YES, *_NO):
            return _SKIPPED, ""
        return _PASSED if word in _YES else _FAILED, remark.strip()

    def _say(self, text: str) -> None:
        self.to_show.append(text)

    def _ask(self, text: str, is_optional: bool = False) -> None:
        if self._is_quitting:
            raise _Ended
        self._questions, self._reply = self._questions + 1, None
        self.to_show.append(Question(self._questions, text, is_optional))

    def _asked(self, text: str) -> Waiting[str]:
        self._ask(text)
        while self._reply is None:
            yield
        return self._answer()

    def _answer(self) -> str:
        if self._is_quitting:
            raise _Ended
        text, self._reply = self._reply or "", None
        return text

    @property
    def _is_quitting(self) -> bool:
        return (self._reply or "").lower() in _QUIT

    def _wait(self, condition: Callable[[], bool], longest: int) -> Waiting[bool]:
        deadline = self._now + longest
        while not condition():
            if self._now >= deadline:
                return False
            yield
        return True


def _test_value(point: Point, text: str) -> Raw:
    """Raises ValueError for one that the device would not get as it was given, or that is no change."""
    if text.lower() in _YES:
        raise ValueError(f"{point.name} needs a value")
    value = parse_value(point.type, text)
    is_safe = value == point.safe
    if encoding := point.address.as_json().get("encoding"):
        limits = NumberRange.named(str(encoding))
        number, fits = to_field(point, value, limits)
        if not fits:
            low, high = (value_text(point, end) for end in reading_range(point))
            raise ValueError(f"`{text}` does not fit {encoding}: give a value from {low} to {high}")
        is_safe = number == to_field(point, point.safe, limits)[0]
    if is_safe:
        raise ValueError(f"`{text}` is the safe value, so nothing would change")
    return value
