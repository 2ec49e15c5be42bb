import pytest

from wayside.model.requests import Refused
from wayside.service.messages import Answer
from wayside.service.server.open_requests import OpenRequests


async def test_request_with_no_answer_is_refused_and_its_late_answer_goes_to_nobody_else():
    requests, sent = OpenRequests("no answer"), []
    with pytest.raises(Refused, match="no answer"):
        await requests.ask(sent.append, 0)

    def answer_both(number):
        requests.take(Answer(sent[0], "late"))
        requests.take(Answer(number, "in time"))

    assert await requests.ask(answer_both, 30) == "in time"
