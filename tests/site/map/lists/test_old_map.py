import pytest

from tests.site.map.lists.importing import RACK
from tests.site.reading import map_of, source_of
from tests.support import wayside
from wayside.site.map.lists.export import export_csv
from wayside.site.map.lists.importer import import_file
from wayside.site.map.lists.old_map import map_in

OLD = f"""{RACK}
inputs:
  low: {{device: rack, discrete_input: 0, invert: true}}
  old: {{device: rack, discrete_input: 1}}
outputs:
  alive: {{device: rack, coil: 7, heartbeat: 250ms}}
commands:
  reset:
  pump: {{}}
  setpoint: {{type: REAL, max: 10}}
serve:
  low: {{discrete_input: 0}}
  old: {{discrete_input: 1}}
  main.timer.Q: {{discrete_input: 2}}
"""


@pytest.fixture
def listed(tmp_path):
    path = tmp_path / "io.csv"
    path.write_text("Tag,I/O Type,Device,Modbus Address\nLOW,DI,rack,10001\nPump,DO,rack,00001")
    return path


def test_an_overwritten_map_keeps_its_commands_and_served_tags_and_every_loss_is_named(listed, tmp_path):
    path = tmp_path / "io_map.yaml"
    path.write_text(OLD)
    run = wayside("map", "import", listed, "--devices", path, "-o", path, "--overwrite")
    new = map_of(path.read_text())
    assert (list(new.commands), list(new.serve)) == (["reset", "setpoint"], ["low", "main.timer.q"])
    assert "setpoint: {type: REAL, max: 10}" in path.read_text()
    assert [line.partition(" loses ")[2] for line in run.stderr.splitlines() if " loses " in line] == [
        "settings under `inputs`: low (invert)",
        "entries under `inputs`: old",
        "entries under `outputs`: alive (a heartbeat)",
        "entries under `commands`: pump",
        "entries under `serve`: old",
    ]


def test_a_new_map_takes_only_the_devices_and_says_so(listed):
    report = []
    assert not map_of(import_file(listed, source_of(OLD), explain=report.append).yaml).commands
    assert "lacks outputs.alive, commands.reset, commands.pump, commands.setpoint, serve.low" in report[-1]


def test_commands_that_are_deleted_from_an_export_stay_deleted(listed):
    old = source_of(OLD)
    listed.write_text("\n".join(row for row in export_csv(old).splitlines() if not row.startswith("command")))
    imported = import_file(listed, old, replaces=old)
    assert not map_of(imported.yaml).commands
    assert "`commands`: reset, pump, setpoint" in str(imported.warnings[-1])


def test_a_file_that_is_no_map_has_nothing_to_lose(listed):
    assert map_in(listed) is None
