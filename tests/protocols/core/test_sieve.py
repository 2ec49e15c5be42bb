import pytest

from wayside.protocols.core.sieve import Sieve


def one_round(sieve, now, fails):
    """The items that were read, and the number of requests. Some other request comes first."""
    waiting, read, requests = [n for n in range(100) if not sieve.is_resting(n, now)], [], 0
    while waiting and requests < 40:
        items, requests = sieve.take(waiting, 100), requests + 1
        if fails(items):
            sieve.failed(items, now, cost=10)
            waiting = [n for n in waiting if not sieve.is_resting(n, now)]
        else:
            sieve.worked(items)
            read += items
            waiting = [n for n in waiting if n not in items]
    return read, requests


@pytest.mark.parametrize("bad", [0, 37, 99])
def test_one_item_that_spoils_a_read_is_left_out_and_later_taken_back(bad):
    sieve = Sieve()
    for _ in range(2):
        sieve.worked()
        read, requests = one_round(sieve, 0, lambda items: bad in items)
        assert set(read) == set(range(100)) - {bad}
    assert sieve.is_resting(bad, 0)
    assert one_round(sieve, 0, lambda items: bad in items)[1] == 1
    one_round(sieve, 1000, lambda _: False)
    read, requests = one_round(sieve, 1000, lambda _: False)
    assert (len(read), requests) == (100, 1)


def test_an_outage_puts_no_item_to_rest():
    sieve = Sieve()
    sieve.worked()
    one_round(sieve, 0, lambda _: True)
    read, requests = one_round(sieve, 0, lambda _: False)
    assert (len(read), requests) == (100, 4)
