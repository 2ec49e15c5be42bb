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
