"""`wayside versions` gives back the files that ran, whatever has become of those on disk."""

import json
import shutil

import pytest

from tests.service.rig import store
from tests.service.tank import edit, write_tank
from tests.support import wayside
from wayside.site import load_site


@pytest.fixture
async def ran(tmp_path):
    """Two versions of a site whose map is outside its folder, the newer first."""
    site = write_tank(tmp_path / "sites" / "tank", 502)
    (site / "map.yaml").rename(tmp_path / "sites" / "map.yaml")
    edit(site / "site.yaml", "map.yaml", "../map.yaml")
    first = await store(site, tmp_path / "state")
    text = (site / "main.st").read_text() + "(* 20 °C *)\n"
    (site / "main.st").write_bytes(text.replace("\n", "\r\n").encode("cp1252"))
    return await store(site, tmp_path / "state"), first


def versions(tmp_path, *words):
    return wayside("versions", tmp_path / "sites" / "tank", "--state", tmp_path / "state", *words)


def test_list_says_how_the_disk_differs_from_each_version(ran, tmp_path):
    listed = json.loads(versions(tmp_path, "--json").stdout)["versions"]
    assert [(it["back"], it["checksum"], it["files_changed"]) for it in listed] == [
        (0, ran[0].checksum, []),
        (1, ran[1].checksum, ["main.st"]),
    ]
    (tmp_path / "state" / f"site-{ran[1].fingerprint}.json").write_text("{")
    _, newer, older = versions(tmp_path).stdout.splitlines()
    assert newer.endswith("the same")
    assert "is damaged" in older


@pytest.mark.parametrize("back", [0, 1])
def test_copy_is_the_very_site_that_ran_although_its_folder_has_gone(ran, tmp_path, back):
    shutil.rmtree(tmp_path / "sites")
    done = versions(tmp_path, "--back", str(back), "--out", tmp_path / "copy", "--json")
    place = {"copy": str(tmp_path / "copy" / "map.yaml"), "ran_as": str(tmp_path / "sites" / "map.yaml")}
    assert place in json.loads(done.stdout)["files"]
    assert load_site(tmp_path / "copy" / "tank").fingerprint == ran[back].fingerprint


def test_an_edit_is_never_overwritten(ran, tmp_path):
    (tmp_path / "sites" / "map.yaml").unlink()
    done = versions(tmp_path, "--back", "1", "--out", tmp_path / "sites")
    assert (done.returncode, "already has tank/site.yaml" in done.stderr) == (2, True)
    assert "°C".encode("cp1252") in (tmp_path / "sites" / "tank" / "main.st").read_bytes()
    assert not (tmp_path / "sites" / "map.yaml").exists()


@pytest.mark.parametrize("back", ["2", "-1"])
def test_version_that_is_not_stored_is_refused(ran, tmp_path, back):
    done = versions(tmp_path, "--back", back, "--out", tmp_path / "copy")
    assert (done.returncode, "from 0 to 1" in done.stderr) == (2, True)


def test_site_that_never_ran_has_none(tmp_path):
    write_tank(tmp_path / "sites" / "tank", 502)
    done = versions(tmp_path)
    assert (done.returncode, "no site has run" in done.stderr) == (2, True)
