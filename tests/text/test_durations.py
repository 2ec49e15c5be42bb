import pytest
from hypothesis import given
from hypothesis import strategies as st

from wayside.text.durations import MILLISECOND, MINUTE, format_duration, parse_duration


@pytest.mark.parametrize("text", ["100ms", "100 ms", "0.1s", ".1 S", "T#100ms", "time#0s_100MS", "100_000us"])
def test_every_spelling_of_a_tenth_of_a_second_agrees(text):
    assert parse_duration(text) == 100 * MILLISECOND


@pytest.mark.parametrize("text", ["90min", "1h30m", "1 h 30 min", "1.5 hours"])
def test_units_add_up(text):
    assert parse_duration(text) == 90 * MINUTE


@pytest.mark.parametrize("text", ["", "100", "ms", "1s1h", "1,5s", "5 parsecs", "999999d"])
def test_an_unclear_duration_is_refused(text):
    with pytest.raises(ValueError, match=r"write|limit"):
        parse_duration(text)


@given(st.integers(-(2**63) + 1, 2**63 - 1))
def test_a_formatted_duration_reads_back(nanoseconds):
    assert parse_duration(format_duration(nanoseconds)) == nanoseconds
