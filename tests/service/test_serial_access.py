"""The drop-in and udev rules for a site's serial ports, in a system image. No port is opened."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT, require, wayside, write_files
from wayside.service.history import SiteHistory, stored_form
from wayside.service.serial_access import Installation, drop_in, needed_ports, udev_rules
from wayside.site import load_site

BY_ID = "/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0"


def write_site(root, *ports, name="pump"):
    devices = {f"d{n}": {"serial": port, "unit": n + 1} for n, port in enumerate(ports)}
    files = {
        "site.yaml": "{format: 1, logic: [main.st], io_map: map.yaml}",
        "main.st": "PROGRAM main END_PROGRAM",
        "map.yaml": json.dumps({"format": 1, "devices": devices | {"rack": {"host": "127.0.0.1"}}}),
    }
    return write_files(root / "etc/wayside" / name, files) / "site.yaml"


def install(site_file):
    installed = Installation.of(site_file)
    installed.install(list(needed_ports(site_file, installed).ports))
    return installed


async def has_run(root, site_file):
    site, history = load_site(site_file), SiteHistory(root / "var/lib/wayside/pump")
    assert not await history.update(lambda index: index.running(site), {site.fingerprint: stored_form(site)})


@pytest.mark.parametrize(
    ("port", "also", "matches", "waits"),
    [
        ("/dev/ttyUSB3", ["/dev/char/188:3"], ['KERNEL=="ttyUSB3"'], False),
        ("/dev/ttyACM0", ["/dev/char/166:0"], ['KERNEL=="ttyACM0"'], False),
        (BY_ID, ["char-188", "char-166"], [f'SYMLINK=="{BY_ID[5:]}"'], False),
        ("/dev/ttyAMA0", [], ['KERNEL=="ttyAMA0"'], True),
        ("/dev/rs485", ["char-188", "char-166"], ['KERNEL=="rs485"', 'SYMLINK=="rs485"'], True),
    ],
)
def test_each_kind_of_port_gets_its_narrowest_rule(port, also, matches, waits):
    text = drop_in("pump", [port])
    assert re.findall(r"(?m)^DeviceAllow=(\S+) rw$", text) == [port, *also]
    assert "\nPrivateDevices=no\nDevicePolicy=closed\n" in text
    assert ("udev-settle" in text) is waits
    assert not re.search(r"Requires|BindsTo|\.device|Groups", text)  # Each could stop the start.
    assert re.findall(r'(?m)^SUBSYSTEM=="tty", (\S+), OWNER="wayside"', udev_rules("pump", [port])) == matches


def test_the_shipped_examples_are_what_is_installed():
    assert (ROOT / "deploy/serial-ports.conf").read_text() == drop_in("pump", ["/dev/ttyUSB0"])
    assert (ROOT / "deploy/serial-ports.rules").read_text() == udev_rules("pump", ["/dev/ttyUSB0"])


@pytest.mark.parametrize("ports", [["/dev/ttyUSB0"], [BY_ID, "/dev/ttyAMA0"]])
def test_systemd_accepts_the_drop_in_and_the_unit_stays_confined(tmp_path, ports):
    require(shutil.which("systemd-analyze"), "systemd-analyze is not installed")
    units = install(write_site(tmp_path, *ports)).drop_in.parents[1]
    shutil.copy(ROOT / "deploy/wayside@.service", units)

    def analyze(*words):
        command = ["systemd-analyze", *words, units / "wayside@pump.service"]
        return subprocess.run(command, capture_output=True, text=True)

    verified = analyze("verify")
    assert (verified.returncode, verified.stdout + verified.stderr) == (0, "")
    report = analyze("security", "--offline=true").stdout
    assert all(f"{port}:rw" in report for port in ports)
    assert float(re.search(r"Overall exposure level for \S+ ([\d.]+)", report)[1]) <= 2.5


@pytest.mark.parametrize(
    "port",
    [
        "/dev/a b",
        "/dev/%i",
        "/dev/a\\",
        '/dev/a", RUN+="x',
        "/dev/tty*",
        "/dev/a|b",
        "/dev/../etc/x",
        "/run/bus",
    ],
)
def test_a_path_that_would_mean_more_is_left_out_with_a_located_warning(tmp_path, port):
    site_file = write_site(tmp_path, port, "/dev/ttyUSB0")
    (fault,) = needed_ports(site_file, None).faults
    assert re.search(r"map\.yaml:1:\d+: warning: the service cannot be given .* `d0`", str(fault))
    assert install(site_file).drop_in.read_text() == drop_in("pump", ["/dev/ttyUSB0"])


async def test_the_port_of_the_map_that_ran_stays_until_another_has_run(tmp_path):
    installed = install(site_file := write_site(tmp_path, "/dev/ttyUSB0"))
    await has_run(tmp_path, site_file)
    assert install(write_site(tmp_path, "/dev/ttyUSB1")).allowed() == ["/dev/ttyUSB0", "/dev/ttyUSB1"]
    assert install(write_site(tmp_path)).allowed() == ["/dev/ttyUSB0"]
    await has_run(tmp_path, site_file)
    install(site_file)
    assert not installed.drop_in.exists()
    assert not installed.rules.exists()


async def test_the_history_adds_no_port_and_a_damaged_one_takes_none_away(tmp_path):
    await has_run(tmp_path, write_site(tmp_path, "/dev/ttyUSB7"))
    assert install(write_site(tmp_path, "/dev/ttyUSB0")).allowed() == ["/dev/ttyUSB0"]
    (tmp_path / "var/lib/wayside/pump/sites.json").write_text("{")
    assert install(write_site(tmp_path)).allowed() == ["/dev/ttyUSB0"]


def test_the_command_finds_stale_files_mends_them_and_keeps_them_for_a_broken_map(tmp_path):
    site = write_site(tmp_path, BY_ID, BY_ID).parent
    stale = wayside("ports", site)
    assert (stale.returncode, stale.stdout.split()[:4]) == (1, [BY_ID, "for", "d0,", "d1"])
    done = wayside("ports", ".", "--install", "--json", cwd=site, umask=0o077)
    report = {"ok": True, "ports": [BY_ID], "current": True, "changed": True, "warnings": []}
    assert json.loads(done.stdout) == report
    (site / "map.yaml").write_text('devices: {d0: {serial: "/dev/a\\nExecStart=x"}}')
    assert wayside("ports", site, "--install").returncode == 2
    conf = Installation.of(site / "site.yaml").drop_in
    assert (conf.read_text(), conf.stat().st_mode & 0o777) == (drop_in("pump", [BY_ID]), 0o644)


@pytest.mark.slow
def test_the_installer_allows_a_new_site_its_ports_and_an_upgrade_follows_every_map(tmp_path):
    # In place of a new environment and pip, the installer gets this interpreter.
    python = write_files(
        tmp_path,
        {
            "python": f"""
                #!/bin/sh
                case "$1 $2" in
                "-m venv") mkdir -p "$3/bin" && cp "$0" "$3/bin/python" ;;
                "-m pip") ;;
                *) exec "{sys.executable}" "$@" ;;
                esac
                """
        },
    ).joinpath("python")
    python.chmod(0o755)
    root = tmp_path / "an image"

    def installer(*words):
        command = [ROOT / "deploy/install.sh", "--root", root, *words]
        done = subprocess.run(command, env=os.environ | {"PYTHON": python}, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stderr

    assert not installer("--site", write_site(tmp_path, BY_ID).parent)
    assert Installation(root, "pump").allowed() == [BY_ID]
    write_site(root)
    write_site(root, "/dev/ttyUSB1", name="well")
    write_site(root, "ttyUSB2", name="broken")
    assert "wayside ports /etc/wayside/broken --install" in installer()
    assert [path.parent.name for path in root.glob("etc/systemd/system/*/*")] == ["wayside@well.service.d"]
    assert [path.name for path in root.glob("etc/udev/rules.d/*")] == ["99-zz-wayside-well.rules"]
