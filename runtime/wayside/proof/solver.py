"""A z3 session, spoken to in SMT-LIB text, which is many times quicker than building its Python objects."""

from __future__ import annotations

import os
import re
import signal
import struct
import threading
import time
from collections.abc import Sequence

import z3

_BY_BITS = "(then simplify propagate-values solve-eqs fpa2bv simplify bit-blast smt)"
_VALUE = re.compile(r"\((\w+)\s+(\w+|\([^()]*\))\)")


class GaveUp(Exception):
    """The solver ran out of time, or met arithmetic that it cannot decide."""


def exit_on_ctrl_c() -> None:
    """For a command. z3 takes Ctrl-C for itself and calls it a timeout, so a thread waits for it instead."""

    def wait() -> None:
        signal.sigwait({signal.SIGINT})
        os._exit(128 + signal.SIGINT)

    if signal.getsignal(signal.SIGINT) is not signal.SIG_IGN:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        threading.Thread(target=wait, daemon=True).start()


class Deadline:
    """Counts processor time, so that a busy machine gives the same verdicts as a quiet one."""

    def __init__(self, seconds: float) -> None:
        self._end = time.process_time() + seconds

    @property
    def left(self) -> float:
        return self._end - time.process_time()

    def share(self, fraction: float) -> Deadline:
        return Deadline(self.left * fraction)


class Solver:
    """With `afresh`, each check starts over and gives no smaller core, which suits arithmetic on reals.

    A `tactic` is used for each check that has no assumptions.
    """

    def __init__(self, deadline: Deadline, afresh: bool = False, logic: str = "", tactic: str = "") -> None:
        self.deadline = deadline
        self._context = z3.Context()
        self._allowed = 0.0
        self._afresh = afresh
        self._check = f"(check-sat-using {tactic})" if tactic else "(check-sat)"
        self._resumes = logic != "HORN"  # Spacer crashes the process if it is asked again after a timeout
        self._asserted: list[str] | None = None  # the last check's assumptions, while they still stand
        cores = "false" if afresh or logic else "true"
        self.send(f"(set-option :produce-unsat-cores {cores})" + f"(set-logic {logic})" * bool(logic))

    def send(self, text: str) -> str:
        if self._asserted is not None and not text.startswith("(get-"):
            text, self._asserted = f"(pop){text}", None
        try:
            reply: str = z3.Z3_eval_smtlib2_string(self._context.ref(), text)
        except z3.Z3Exception as error:
            if "cancel" in str(error):  # the time ran out outside a check
                raise GaveUp from None
            raise
        return reply

    def check(self, assumptions: Sequence[str] | None = None) -> bool:
        """Whether it is satisfiable. Raises GaveUp rather than guess."""
        left = self.deadline.left
        if left <= 0.01:
            raise GaveUp
        if not 0.8 * self._allowed < left <= self._allowed:
            self._allowed = left
            self.send(f"(set-option :timeout {int(min(left, 1e6) * 1000) + 1})")
        command = self._check if assumptions is None else f"(check-sat-assuming ({' '.join(assumptions)}))"
        if self._afresh:
            asserted = list(assumptions or ())
            answer = self.send(
                f"(push)(assert (and true {' '.join(asserted)}))(check-sat-using {_BY_BITS})"
            ).strip()
            self._asserted = asserted
        else:
            answer = self.send(command).strip()
        if answer in ("sat", "unsat"):
            return answer == "sat"
        if "keyboard" in (reason := self.send("(get-info :reason-unknown)")):
            raise KeyboardInterrupt
        if self._resumes and ("timeout" in reason or "cancel" in reason):
            self._allowed = 0.0
            return self.check(assumptions)  # z3 goes by the wall clock, and the deadline may have time left
        raise GaveUp

    def core(self) -> set[str]:
        """The assumptions that made the last check fail."""
        if self._asserted is not None:
            return set(self._asserted)
        return set(re.findall(r"\(not \w+\)|\w+", self.send("(get-unsat-core)").strip()[1:-1]))

    def values(self, names: Sequence[str]) -> list[bool | int | float]:
        if not names:
            return []
        found = dict(_VALUE.findall(self.send(f"(get-value ({' '.join(names)}))")))
        return [_parsed(found[name]) for name in names]


def _parsed(text: str) -> bool | int | float:
    if text in ("true", "false"):
        return text == "true"
    head, *rest = text.strip("()").split()
    if head == "_":
        return float({"+zero": "0", "-zero": "-0", "+oo": "inf", "-oo": "-inf"}.get(rest[0], "nan"))
    if head == "fp":
        sign, exponent, fraction = (int(f"0{part[1:]}", 0) for part in rest)
        return float(struct.unpack(">d", (sign << 63 | exponent << 52 | fraction).to_bytes(8))[0])
    return -int(rest[0]) if head == "-" else int(head)
