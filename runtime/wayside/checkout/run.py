"""A checkout from its refusals to its exit status."""

from __future__ import annotations

import asyncio
import json
import os
import signal
import socket
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import NoReturn

from wayside.checkout.field_process import PERIOD, CheckoutWork, FieldProcess
from wayside.checkout.messages import CheckoutEnd
from wayside.checkout.plan import CheckoutPlan, rival_sites
from wayside.checkout.record import PointResult, read_record, standing
from wayside.checkout.report import CheckoutReport
from wayside.checkout.rules import RuleWarnings
from wayside.checkout.terminal import ENDING_SIGNALS, CheckoutTerminal
from wayside.host.children import describe_exit, fill_standard_streams
from wayside.host.state_folder import lock_state
from wayside.protocols.field import FieldIO
from wayside.protocols.safe import write_safe_outputs
from wayside.service.control.checkout_sign import put_up_sign
from wayside.service.control.sockets import signposts
from wayside.service.history import SiteHistory
from wayside.service.scan.process import INTERNAL_ERROR
from wayside.text.diagnostics import InputError
from wayside.text.tables import counted


def run_checkout(plan: CheckoutPlan, folder: Path, by: str, retest: bool, as_json: bool) -> int:
    """Gives the exit status. Raises InputError before any device is contacted. It forks, so start no thread.

    With `as_json` the dialogue goes to stderr, and the report to stdout.
    """
    fill_standard_streams()
    with ExitStack() as claims:
        # In this order, a site that is starting either sees the sign or is seen.
        sign = claims.enter_context(put_up_sign(plan.site_file))
        rivals = rival_sites(plan)
        if running := next(filter(signposts, rivals), None):
            hint = "Stop it first. For an installed site, that is `systemctl stop wayside@NAME`."
            message = f"the site is running from {running.parent}, and a checkout needs the logic off"
            raise InputError.at(None, message, hint)
        claims.callback(os.close, lock_state(folder, "Stop it first: a checkout needs the logic off."))
        work = _prepared(plan, rivals, folder, by, retest)
        ours, theirs = socket.socketpair()
        terminal = CheckoutTerminal(ours, 2 if as_json else 1)
        for line in _opening(work):
            terminal.say(line)
        signal.pthread_sigmask(signal.SIG_BLOCK, ENDING_SIGNALS)
        if not (child := os.fork()):
            ours.close()
            _be_field_process(work, theirs, sign)
        theirs.close()
        for number in ENDING_SIGNALS:
            signal.signal(number, terminal.on_signal)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, ENDING_SIGNALS)
        try:
            end = terminal.relay()
        finally:
            ours.close()
            status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if end is None or (end.is_our_mistake and end.not_safe):
            outcomes = asyncio.run(write_safe_outputs(plan.contacted, folder))
            problem = end.problem if end else f"the field process ended with {describe_exit(status)}"
            end = CheckoutEnd({name: why for name, why in outcomes.items() if why}, problem, True)
    for line in _closing(plan, end):
        terminal.say(line)
    try:
        report = CheckoutReport(plan, read_record(folder), folder)
        terminal.say(report.summary)
    finally:
        terminal.flush()
    for number in ENDING_SIGNALS:  # Python would bring back their default, and a late one spoil the status.
        signal.signal(number, signal.SIG_IGN)
    is_sound = not (end.not_safe or end.problem)
    if as_json:
        more = {"ok": report.all_passed and is_sound, "not_safe": end.not_safe, "problem": end.problem}
        print(json.dumps(report.as_json() | more, indent=2))
    if end.is_our_mistake:
        return INTERNAL_ERROR
    if terminal.signal and is_sound:
        return 128 + terminal.signal
    return int(not (report.all_passed and is_sound))


def _prepared(plan: CheckoutPlan, rivals: list[Path], folder: Path, by: str, retest: bool) -> CheckoutWork:
    tests, history = read_record(folder), SiteHistory(folder)
    if history.damage:
        hint = f"It names the outputs that ran. See that they are safe, and then move it out of {folder}."
        raise InputError.at(None, history.damage, hint)
    FieldIO(plan.contacted, PERIOD, folder)  # It objects to a password that cannot be read.
    passed = {name for name, it in standing(tests, plan.io_map).items() if it.result is PointResult.PASSED}
    points = [point for point in plan.points if retest or point.name not in passed]
    return CheckoutWork(plan, points, rivals, folder, by, tests, history, RuleWarnings(plan))


def _be_field_process(work: CheckoutWork, terminal: socket.socket, sign: socket.socket) -> NoReturn:
    """In a session of its own, out of reach of the terminal and of a kill of the command's group."""
    try:
        os.setsid()
        nowhere = os.open(os.devnull, os.O_RDWR)
        for descriptor in range(3):
            os.dup2(nowhere, descriptor)
        asyncio.run(FieldProcess(work).run(terminal, sign))
    except BaseException:  # noqa: BLE001
        os._exit(INTERNAL_ERROR)
    os._exit(0)


def _opening(work: CheckoutWork) -> Iterator[str]:
    plan = work.plan
    yield f"Checkout of {plan.name}, by {work.by}. The logic is off, so no interlock protects anyone."
    if passed := len(plan.points) - len(work.points):
        yield f"Resuming: {counted(passed, 'point')} passed before. Only --retest tests those again."
    if work.rules.problem:
        yield f"WARNING: {work.rules.problem}"
    if beats := [name for name, it in plan.contacted.outputs.items() if it.heartbeat]:
        yield f"These heartbeats will run throughout: {', '.join(beats)}."
    yield "Type each answer, then Enter. q or Ctrl-C makes the outputs safe, and ends."


def _closing(plan: CheckoutPlan, end: CheckoutEnd) -> Iterator[str]:
    if end.problem:
        yield from f"{'internal error' if end.is_our_mistake else 'error'}: {end.problem}".splitlines()
    for name, why in end.not_safe.items():
        yield f"{name}: NOT made safe: {why}"
    if end.not_safe:
        yield "Keep clear of that equipment until `wayside safe` confirms it, or its power is off."
    elif plan.contacted.outputs:
        but = f", but for any on {', '.join(plan.without)}" if plan.without else ""
        yield f"Every output is confirmed at its safe value{but}."
