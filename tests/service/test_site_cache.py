"""A start takes a site from the cache only if the compiler would give the same."""

import shutil
from pathlib import Path

import pytest

from tests.service.rig import ENGINEER, compile_here
from tests.service.tank import edit
from wayside.engine.native import loader
from wayside.engine.native.loader import is_allowed
from wayside.host.cache import cache_folder
from wayside.service import site_cache
from wayside.service.compiler_process import Workshop
from wayside.service.compiling import CompileJob, unpack
from wayside.service.server.control_replies import status
from wayside.service.site_cache import SiteCache
from wayside.site import load_site
from wayside.site.files import portable
from wayside.web.metrics import metrics_text
from wayside.web.readings import status_json


def cached(folder, stored=None):
    return SiteCache().find(folder / "site.yaml", stored)


CHANGES = {
    "logic": lambda tank: edit(tank / "main.st", "lamp := FALSE", "lamp := TRUE "),
    "map": lambda tank: edit(tank / "map.yaml", "coil: 2", "coil: 3"),
    "settings": lambda tank: edit(tank / "site.yaml", "10ms", "20ms"),
    "rules": lambda tank: edit(tank / "rules.yaml", "9.0", "8.0"),
    "rules removed": lambda tank: (tank / "rules.yaml").unlink(),
    "rules renamed": lambda tank: (tank / "rules.yaml").rename(tank / "Rules.yml"),
    "logic removed": lambda tank: (tank / "main.st").unlink(),
    "settings removed": lambda tank: (tank / "site.yaml").unlink(),
    "layout added": lambda tank: (tank / "layout.yaml").write_text("format: 1\n"),
    "layout that cannot be read": lambda tank: (tank / "layout.yaml").mkdir(),
    "missing plant added": lambda tank: (tank / "plant.st").write_text(""),
}


@pytest.mark.parametrize("change", CHANGES)
def test_entry_does_not_outlive_a_change_to_any_file(tank, change):
    edit(tank / "site.yaml", "io_map:", "plant: [plant.st]\nio_map:")
    packed = compile_here(tank)
    assert cached(tank) == packed
    assert "there is no file" in unpack(packed.bare).warnings[0].message
    CHANGES[change](tank)
    assert cached(tank) is None


@pytest.mark.parametrize("what", ["source_version", "processor"])
def test_entry_is_for_one_version_and_one_processor(tank, monkeypatch, what):
    compile_here(tank)
    monkeypatch.setattr(site_cache, what, lambda: "another")
    assert cached(tank) is None


def test_entry_is_for_one_place_wherever_its_links_lead(tank, tmp_path, monkeypatch):
    """Two releases have the same site.yaml, which names a map outside its folder."""
    edit(tank / "site.yaml", "map.yaml", "../map.yaml")
    for release in "ab":
        shutil.copytree(tank, tmp_path / release / "tank")
        shutil.copy(tank / "map.yaml", tmp_path / release)
    (link := tmp_path / "current").symlink_to("a/tank")
    assert compile_here(link) == cached(link)
    link.unlink()
    link.symlink_to("b/tank")
    assert cached(link) is None
    monkeypatch.chdir(tmp_path / "a")
    assert compile_here(Path("tank")) == cached(Path("tank"))
    monkeypatch.chdir(tmp_path / "b")
    assert cached(Path("tank")) is None


def test_stored_site_has_its_own_entry(tank):
    stored = portable(load_site(tank).files, tank)
    CHANGES["logic"](tank)
    on_disk = compile_here(tank)
    assert cached(tank, stored) is None
    earlier = Workshop().answer(CompileJob(tank / "site.yaml", stored))
    assert (cached(tank), cached(tank, stored)) == (on_disk, earlier)


def test_damaged_entry_is_made_again(empty_cache, tank):
    compile_here(tank)
    for path in list(cache_folder("sites").iterdir()):
        path.write_bytes(path.read_bytes()[:-1])
        assert cached(tank) is None
        assert compile_here(tank) == cached(tank)


async def test_online_change_leaves_the_cache_warm(rig, tank):
    CHANGES["logic"](tank)
    await rig.hub.reload(ENGINEER)
    assert cached(tank).full == rig.cycle.loaded.logic


async def test_where_new_code_may_no_longer_run_the_fall_back_is_shown_and_never_kept(rig, tank, monkeypatch):
    def shown():
        replies = status(rig.hub, rig.state), status_json(rig.hub)
        ((engine, why),) = {(it["engine"], it["why_python"]) for it in replies}
        assert f'engine_info{{engine="{engine}",why_python="{why}"}} 1' in metrics_text(rig.hub, 0).decode()
        return engine, why

    assert shown() == ("native", "")
    assert cached(tank)
    monkeypatch.setattr(loader, "_MFD_CLOEXEC", 1 << 20)  # The kernel refuses a flag that it does not know.
    monkeypatch.setattr(site_cache, "is_allowed", is_allowed.__wrapped__)  # as in a new process
    assert cached(tank) is None
    edit(tank / "main.st", "whole / divisor", "whole / divisor + 4711")
    await rig.hub.reload(ENGINEER)
    assert shown() == ("python", "the system does not let new code run: Invalid argument")
    assert cached(tank) is None
