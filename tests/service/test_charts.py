"""A running site whose logic is a chart."""

from tests.lang.sfc.charts import step, way
from tests.proof.sites import small_site
from tests.service.rig import ENGINEER, Rig
from wayside.model.requests import Reload


def write(folder, busy):
    chart = step("idle") + step(busy, "y(N);") + way("idle", busy, "a") + way(busy, "idle", "b")
    return small_site(folder, "", chart, "always: NOT (y AND main.idle.x)")


async def test_a_reload_that_renames_the_active_step_says_so_and_starts_the_chart_again(tmp_path):
    rig = Rig(write(tmp_path / "site", "filling"), tmp_path)
    for value in (True, False):
        rig.set("a", value)
        rig.scan(2)
    write(tmp_path / "site", "loading")
    facts = (await rig.hub.reload(ENGINEER, Reload("", dry_run=True))).facts
    assert "starts again" in {it["name"]: it["why"] for it in facts["lost"]}["main"]
    assert facts["outputs"] == [{"name": "y", "value": "TRUE", "becomes": "FALSE"}]
    await rig.hub.reload(ENGINEER)
    rig.scan()
    assert (rig["main.idle.x"], rig["main.loading.x"], rig["y"]) == (True, False, False)
