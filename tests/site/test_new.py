import shutil

import pytest

from tests.service.rig import Rig
from tests.site.reading import FULL_MAP, mistakes
from tests.support import write_files
from wayside import Controller
from wayside.site import load_site
from wayside.site.scaffold import create_site
from wayside.site.shipped import shipped_sites


@pytest.mark.parametrize("name", shipped_sites())
def test_a_copy_of_a_shipped_site_has_the_same_logic_map_and_scenarios(tmp_path, name):
    create_site(tmp_path / "mine", name)
    copy, original = load_site(tmp_path / "mine"), load_site(name)
    assert (copy.name, copy.checksum) == ("mine", original.checksum)
    assert copy.layout.tracks == original.layout.tracks
    assert "](../" not in (copy.folder / "README.md").read_text()
    assert len(copy.rules) == len(original.rules)
    assert len(list(copy.folder.glob("scenarios/*"))) == len(list(original.folder.glob("scenarios/*")))


def test_a_copy_stands_alone_and_holds_no_secret(tmp_path):
    settings = (
        "name: 'Old' # shown\nlogic:\n  - ../common/main.st # first\n  - main.st\nio_map: ../maps/a.yaml\n"
    )
    old = write_files(
        tmp_path / "old",
        {
            "site/site.yaml": settings,
            "site/main.st": "PROGRAM b END_PROGRAM",
            "site/key.pem": "secret",
            "common/main.st": "PROGRAM a END_PROGRAM",
            "maps/a.yaml": FULL_MAP,
            "maps/tower.der": "public",
        },
    )
    checksum = load_site(old / "site").checksum
    written = create_site(tmp_path / "no: 2 #1", old / "site")
    shutil.rmtree(old)
    copy = load_site(tmp_path / "no: 2 #1")
    assert (copy.name, copy.checksum) == ("no: 2 #1", checksum)
    assert sorted(written) == ["io_map.yaml", "main.st", "main_2.st", "site.yaml", "tower.der"]
    assert copy.path.read_text().count(" # ") == 2


def test_a_lone_program_becomes_a_site(tmp_path):
    write_files(tmp_path, {"my blink.st": "PROGRAM a END_PROGRAM"})
    create_site(tmp_path / "blink", tmp_path / "my blink.st")
    assert load_site(tmp_path / "blink").checksum == load_site(tmp_path / "my blink.st").checksum


def test_nothing_is_written_if_any_file_is_there(tmp_path):
    write_files(tmp_path, {"main.st": "mine"})
    assert "main.st" in mistakes(create_site, tmp_path)[0].message
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("main.st", "mine")]


def test_a_folder_that_cannot_be_made_is_reported(tmp_path):
    write_files(tmp_path, {"file": ""})
    assert "cannot write" in mistakes(create_site, tmp_path / "file" / "site")[0].message


async def test_the_starter_keeps_its_pump_locked_off_through_a_restart_and_raises_its_alarm(tmp_path):
    create_site(tmp_path / "sump")
    plc = Controller.load(tmp_path / "sump")
    plc["inhibit"] = True
    assert plc.restarted()["inhibit"]
    rig = Rig(tmp_path / "sump", tmp_path)
    rig.advance(0.5)
    assert not rig.hub.alarms
    rig.advance(1)
    assert list(rig.hub.alarms) == ["tag:alarm"]  # The rack has never answered.
