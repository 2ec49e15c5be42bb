"""Questions that have been sent down a channel and are waiting for their answers."""

from __future__ import annotations

import asyncio
import itertools
import time
from collections.abc import Callable

from wayside.model.requests import Refused, Why
from wayside.service.messages import Answer


class OpenRequests:
    def __init__(self, silence: str) -> None:
        """`silence` is the refusal's message when no answer comes."""
        self._silence = silence
        # An answer meant for a process that has died must not match a question from its successor.
        self._numbers = itertools.count(time.monotonic_ns())
        self._waiting: dict[int, asyncio.Future[Answer]] = {}

    def __contains__(self, number: int) -> bool:
        return number in self._waiting and not self._waiting[number].done()

    async def ask(self, send: Callable[[int], object], seconds: float) -> str:
        """`send` puts the question under the number that it is given. Raises Refused."""
        number = next(self._numbers)
        self._waiting[number] = asyncio.get_running_loop().create_future()
        try:
            send(number)
            answer = await asyncio.wait_for(self._waiting[number], seconds)
        except TimeoutError:
            raise Refused(Why.STATE, self._silence) from None
        finally:
            del self._waiting[number]
        if isinstance(answer.outcome, Refused):
            raise answer.outcome
        return answer.outcome

    def take(self, answer: Answer) -> None:
        if answer.number in self:
            self._waiting[answer.number].set_result(answer)
