"""Rules about the steps of a chart."""

import pytest

from tests.lang.sfc.charts import step, way
from tests.proof.sites import small_site, verdict_of

CHART = "".join(
    [
        *map(step, ("idle", "heating", "filled")),
        step("filling", "y(N);"),
        way("idle", "(filling, heating)", "a"),
        way("filling", "filled", "b OR filling.T >= T#5m"),
        way("(filled, heating)", "idle", "NOT a"),
    ]
)


@pytest.mark.parametrize(
    ("claim", "result"),
    [
        ("NOT (main.idle.x AND y)", "proved"),
        ("NOT main.filling.x OR main.filling.t < T#5m", "proved"),
        ("NOT (main.filled.x AND main.heating.x)", "violated"),
    ],
)
def test_a_rule_about_steps_is_decided(tmp_path, claim, result):
    assert verdict_of(small_site(tmp_path, "", CHART, f"always: {claim}")).result == result


def test_steps_far_apart_in_a_long_chart_exclude_each_other(tmp_path):
    ring = (
        step(f"s{n}", first="s0") + way(f"s{n}", f"s{(n + 1) % 30}", f"s{n}.T >= T#2s") for n in range(30)
    )
    site = small_site(tmp_path, "", "".join(ring), "always: NOT (main.s3.x AND main.s20.x)")
    assert verdict_of(site).result == "proved"


@pytest.mark.parametrize(("priority", "result"), [(1, "proved"), (None, "violated")])
def test_alternatives_exclude_each_other_only_if_one_has_priority(tmp_path, priority, result):
    ways = way("idle", "left", "a", priority) + way("idle", "right", "b")
    chart = "".join(map(step, ("idle", "left", "right"))) + ways
    assert (
        verdict_of(small_site(tmp_path, "", chart, "always: NOT (main.left.x AND main.right.x)")).result
        == result
    )
