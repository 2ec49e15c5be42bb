from itertools import pairwise
from unittest.mock import Mock

from wayside.protocols.core.agenda import Agenda, Poll
from wayside.text.durations import SECOND


def test_a_staggered_refresh_comes_early_once_and_never_late():
    outputs, times = Mock(), []
    agenda = Agenda(outputs, stale_after=1000, away_after=1000, refresh=500)
    agenda.stagger(0.4)
    outputs.begin_refresh = lambda: times.append(now)
    for now in range(0, 1500, 10):
        agenda.tick(now)
    assert times == [0, 300, 800, 1300]


def test_many_rare_reads_that_fall_due_together_do_not_starve_a_frequent_one():
    agenda = Agenda(Mock(), stale_after=1000, away_after=1000, refresh=None)
    quick = Poll(asked_at=3990)
    agenda.polls, asked = [*(Poll(every=4000, asked_at=50 * n) for n in range(29)), quick], []
    for now in range(4000, 7000, 50):
        quick.due = True
        agenda.sent(poll := agenda.next(now), now)
        asked += [now] * (poll is quick)
    assert max(later - earlier for earlier, later in pairwise(asked)) <= 700


def test_a_read_that_has_failed_is_tried_again_though_changes_never_let_up():
    outputs = Mock(urgent=False, refreshing=False, once=())
    outputs.change.return_value.is_refresh = False
    outputs.is_idle.return_value = False
    agenda = Agenda(outputs, stale_after=SECOND, away_after=SECOND, refresh=None)
    agenda.polls, now = [poll := Poll(failures=1)], 0
    while (job := agenda.next(now)) is not poll and now < 2 * SECOND:
        agenda.sent(job, now)
        agenda.succeeded(job, now := now + SECOND // 10)
    assert now == SECOND
