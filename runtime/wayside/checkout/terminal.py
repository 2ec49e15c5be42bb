"""The command's own process in a checkout: it shows the field process's lines, and takes it the answers.

An answer is read only once its question has been written out in full. On a terminal, whatever was typed
before that is thrown away. From a pipe or a file, each question takes the next line.
"""

from __future__ import annotations

import os
import select
import signal
import socket
import sys
import termios
import time
from contextlib import suppress

from wayside.checkout.messages import BreakOff, CheckoutEnd, Question, Reply
from wayside.host.channel import frame, read_one
from wayside.text.diagnostics import printable

#: Ctrl-Z is among them: a checkout that was put aside would still keep the site from starting.
ENDING_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGQUIT, signal.SIGTSTP)

_STDIN = 0
# A pipe that has any room takes this much without waiting.
_CHUNK = select.PIPE_BUF
_MOST_UNSHOWN, _LONGEST_LINE = 64 << 10, 4096
# A `y` that is typed twice must not confirm the next drive. So a question comes this long after an answer.
_SECONDS_AFTER_ANSWER = 0.6
_LOOK_MS, _LAST_WORDS_MS = 100, 1000


class CheckoutTerminal:
    """Shows its lines on the descriptor `screen`. `signal` is the first that came to end the checkout."""

    def __init__(self, field: socket.socket, screen: int) -> None:
        self._field, self._screen, self._is_person = field, screen, os.isatty(_STDIN)
        self._unshown = self._typed = b""
        self._question: Question | None = None
        # How much of what is unshown must go out before the question may be answered.
        self._before_answer = 0
        self._is_ending = self._has_no_screen = False
        self._answered_at = 0.0
        self.signal = 0

    def on_signal(self, number: int, _frame: object = None) -> None:
        self.signal = self.signal or number
        self._break_off()

    def say(self, text: str) -> None:
        if not self._has_no_screen:
            self._unshown += f"{printable(text)}\n".encode(sys.stdout.encoding, "backslashreplace")

    def relay(self) -> CheckoutEnd | None:
        """Until the field process ends. None if it died without sending its `CheckoutEnd`."""
        while True:
            wants_answer = self._question is not None and not (self._before_answer or self._is_ending)
            if wants_answer and b"\n" in self._typed:
                self._pass_answer()
                continue
            waiting = select.poll()
            if len(self._unshown) < _MOST_UNSHOWN or self._is_ending:
                waiting.register(self._field, select.POLLIN)
            if not self._has_no_screen:
                waiting.register(self._screen, select.POLLOUT if self._unshown else 0)
            if wants_answer:
                waiting.register(_STDIN, select.POLLIN)
            ready = dict(waiting.poll(_LOOK_MS))
            if self._screen in ready:
                self._show(ready[self._screen])
            if self._field.fileno() in ready:
                try:
                    message = read_one(self._field)
                except (SystemExit, OSError):
                    return None
                if isinstance(message, CheckoutEnd):
                    return message
                self._take(message)
            elif _STDIN in ready:
                self._read()

    def flush(self) -> None:
        """Waits for the reader, but after a signal only for a moment."""
        waiting = select.poll()
        waiting.register(self._screen, select.POLLOUT)
        while self._unshown:
            if ready := waiting.poll(_LAST_WORDS_MS):
                self._show(ready[0][1])
            elif self.signal:
                return

    def _take(self, message: str | Question) -> None:
        if isinstance(message, str):
            self.say(message)
            return
        if self._is_person and not message.is_optional:
            time.sleep(max(0, self._answered_at + _SECONDS_AFTER_ANSWER - time.monotonic()))
        self.say(message.text + " Enter ends it early." * (message.is_optional and self._is_person))
        self._question = message if self._is_person or not message.is_optional else None
        self._before_answer = len(self._unshown)

    def _show(self, events: int) -> None:
        # What is typed to stop a drive counts, however early it comes.
        if self._before_answer and self._is_person and self._question and not self._question.is_optional:
            self._typed = b""
            with suppress(termios.error):
                termios.tcflush(_STDIN, termios.TCIFLUSH)
        try:
            if events & ~select.POLLOUT:
                raise BrokenPipeError
            count = os.write(self._screen, self._unshown[:_CHUNK])
        except BlockingIOError:
            return
        except OSError:
            self._has_no_screen, self._unshown = True, b""
            self.on_signal(signal.SIGPIPE)
        else:
            self._unshown, self._before_answer = self._unshown[count:], max(0, self._before_answer - count)

    def _read(self) -> None:
        try:
            data = os.read(_STDIN, _LONGEST_LINE)
        except BlockingIOError:
            return
        except OSError:
            data = b""
        if not data and self._typed and not self._is_person:
            data = b"\n"
        if not data or len(self._typed) > _LONGEST_LINE:
            self.say("There are no more answers on stdin, so the checkout ends.")
            self._break_off()
        self._typed += data

    def _pass_answer(self) -> None:
        assert self._question
        line, _, self._typed = self._typed.partition(b"\n")
        self._send(Reply(self._question.number, line.decode(errors="replace")))
        self._question, self._answered_at = None, time.monotonic()

    def _break_off(self) -> None:
        if not self._is_ending:
            self._is_ending = True
            self._send(BreakOff())

    def _send(self, message: Reply | BreakOff) -> None:
        with suppress(OSError):
            self._field.sendall(frame(message))
