"""How the benchmarks compare with the release. No speed is measured here."""

from pathlib import Path

import pytest

from benchmarks.release import Comparison, in_turns
from tests.support import ROOT


@pytest.mark.parametrize(
    ("today", "release", "met"),
    [
        ([9, 9, 9, 9], [10, 10, 10, 10], True),
        ([10.05] * 4, [10, 10, 10, 10], True),
        ([11, 11, 11, 11], [10, 10, 10, 10], False),
        ([11, 11, 11, 11], [9, 10, 10, 11], True),
        ([13, 13, 13, 13], [9, 10, 10, 11], False),
        ([5, 11, 11, 50], [10, 10, 10, 10], False),
        ([0, 0, 0, 0], [0, 0, 0, 0], True),
    ],
)
def test_only_the_releases_own_scatter_excuses_a_worse_figure(today, release, met):
    assert Comparison(today, release, resolution=0.1).figure("Latency", "ms").met is met


async def test_the_release_and_today_take_turns_to_go_first(tmp_path):
    order = []

    async def turn(state, env):
        order.append(Path(env["PYTHONPATH"]))
        return state.name

    assert await in_turns(tmp_path, 2, turn) == (["state1", "state2"], ["state0", "state3"])
    release, today = tmp_path / "release/runtime", ROOT / "runtime"
    assert order == [release, today, today, release]
