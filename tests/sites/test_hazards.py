"""No shipped site has a hazard that it does not accept. The large ones get a short search."""

import json

import pytest

from tests.support import wayside

pytestmark = pytest.mark.slow


def searched(site, folder, *options):
    result = wayside("hazards", site, "--out", folder, "--jobs", "1", "--json", *options)
    report = json.loads(result.stdout)
    assert [(it["cause"], it["effect"]) for it in report["hazards"] if not it["accepted"]] == []
    assert result.returncode == 0
    return report


@pytest.mark.parametrize("site", ["jackson", "demopolis"])
def test_a_full_search_finds_just_what_the_site_accepts(site, tmp_path):
    report = searched(site, tmp_path)
    assert (report["complete"], report["warnings"]) == (True, [])


@pytest.mark.parametrize(
    ("site", "time"), [("wheaton", "18s"), ("gary", "25s"), ("joliet", "12s"), ("modern", "15s")]
)
def test_a_short_search_finds_nothing_that_the_site_does_not_accept(site, time, tmp_path):
    assert searched(site, tmp_path, "--time", time)["cases_tried"] > 0
