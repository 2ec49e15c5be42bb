"""The systemd drop-in and the udev rules that let an installed site open its serial ports, and no others.

A port has two locks. The first is the unit's `DeviceAllow`. systemd turns its path into a major and a minor
number when the unit starts, and does not look again when a device comes. So an adapter that may be absent
then is allowed by its numbers, and one that is named by a link, whose minor may change, by its major alone.
The second is the node's owner. udev gives each port of the map to the service's user whenever it appears.
That user is not in `dialout`, so the other ports of that major stay shut, and no group has to exist.

`PrivateDevices` has to go: its /dev is filled once, so a node that is bound into it cannot come back.
"""

from __future__ import annotations

import os
import re
import subprocess
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wayside.host.files import write_atomically
from wayside.service.history import SiteHistory
from wayside.service.safe import map_on_disk
from wayside.site.addresses import SerialPort
from wayside.site.map.io_map import IoMap
from wayside.text.diagnostics import Diagnostic, InputError

_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]*")
# What udev allows in a name. None of it means anything to systemd's parser or to udev's patterns.
_PORT = re.compile(r"/dev/(?!pts/|shm/|char/|block/)[\w#+.:=@/-]{1,255}")
_USB_MAJORS = {"ttyUSB": 188, "ttyACM": 166}
_USB = re.compile(r"/dev/(ttyUSB|ttyACM)([0-9]{1,3})")
_ON_BOARD = re.compile(r"/dev/tty(S|AMA|AML|LP|mxc|O|PS|SC|STM|THS)[0-9]+")
_HEADING = "# Made by `wayside ports /etc/wayside/{name} --install`, which replaces any edit."


@dataclass(frozen=True, slots=True)
class PortAccess:
    """`ports` says why each is needed. `faults` name those that cannot be allowed."""

    ports: dict[str, str]
    faults: list[Diagnostic]


@dataclass(frozen=True, slots=True)
class Installation:
    """The site in etc/wayside/`name` under `root`, which is / or the top of a system image."""

    root: Path
    name: str

    @classmethod
    def of(cls, site_file: Path) -> Installation | None:
        folder = Path(os.path.normpath(site_file.absolute())).parent
        if folder.parts[-3:-1] != ("etc", "wayside") or not _NAME.fullmatch(folder.name):
            return None
        return cls(folder.parents[2], folder.name)

    @property
    def is_live(self) -> bool:
        return self.root == self.root.parent

    @property
    def drop_in(self) -> Path:
        return self.root / f"etc/systemd/system/wayside@{self.name}.service.d/serial-ports.conf"

    @property
    def rules(self) -> Path:
        # It must come after the rule that makes a link, and people number theirs 99.
        return self.root / f"etc/udev/rules.d/99-zz-wayside-{self.name}.rules"

    def allowed(self) -> list[str]:
        found = re.findall(r"(?m)^DeviceAllow=(\S+) rw$", _text_of(self.drop_in))
        return [path for path in found if _PORT.fullmatch(path)]

    def files(self, ports: Sequence[str]) -> dict[Path, str]:
        """A file with no text should not exist."""
        if not ports:
            return {self.drop_in: "", self.rules: ""}
        return {self.drop_in: drop_in(self.name, ports), self.rules: udev_rules(self.name, ports)}

    def is_current(self, ports: Sequence[str]) -> bool:
        return all(_text_of(path) == text for path, text in self.files(ports).items())

    def install(self, ports: Sequence[str]) -> None:
        """Raises InputError."""
        for path, text in self.files(ports).items():
            try:
                if text:
                    path.parent.mkdir(mode=0o755, parents=True, exist_ok=True)
                    write_atomically(path, text.encode(), prepare=lambda file: os.fchmod(file, 0o644))
                else:
                    path.unlink(missing_ok=True)
            except OSError as error:
                hint = "Run this as root." if isinstance(error, PermissionError) else ""
                raise InputError.at(None, f"cannot change {path}: {error.strerror}", hint) from None


def needed_ports(site_file: Path, installed: Installation | None) -> PortAccess:
    """Raises InputError for a map that does not load, and then nothing should be changed."""
    io_map, ports, faults = map_on_disk(site_file), dict[str, list[str]](), []
    for name, path in _ports_of(io_map):
        if _PORT.fullmatch(path):
            ports.setdefault(path, []).append(name)
        else:
            message = f"the service cannot be given {path}, the port of `{name}`"
            hint = "Name the port, or udev's link to it, under /dev. Use only letters, digits and #+-.:=@_"
            faults.append(Diagnostic(io_map.devices[name].span_of("serial"), message, hint, "warning"))
    reasons = {path: f"for {', '.join(names)}" for path, names in ports.items()}
    for path in _still_needed(site_file, installed) if installed else ():
        reasons.setdefault(path, "for the map that ran last")
    return PortAccess(dict(sorted(reasons.items())), faults)


def _still_needed(site_file: Path, installed: Installation) -> list[str]:
    """The ports that `wayside safe` or a fall-back may open, whatever the map on disk says.

    The service can write its own history, so that can keep a port, but never add one.
    """
    allowed = installed.allowed()
    try:
        history = SiteHistory(installed.root / "var/lib/wayside" / installed.name)
        versions = filter(None, [history.index.current, *history.index.left_over])
        ran = {path for it in versions for _, path in _ports_of(history.io_map(it, site_file))}
    except InputError:
        return allowed
    return [path for path in allowed if path in ran or history.damage]


def _ports_of(io_map: IoMap) -> Iterator[tuple[str, str]]:
    for name, device in io_map.devices.items():
        if isinstance(device.address, SerialPort):
            yield name, os.path.normpath("/" + device.address.path.lstrip("/"))


def drop_in(name: str, ports: Sequence[str]) -> str:
    lines = [_HEADING.format(name=name)]
    links = [path for path in ports if not (_USB.fullmatch(path) or _ON_BOARD.fullmatch(path))]
    if any(not (_USB.fullmatch(path) or path.startswith("/dev/serial/by-")) for path in ports):
        lines += [
            "[Unit]",
            "# A port that is not on USB must be there at the start. This waits for drivers, not devices.",
            "Wants=systemd-udev-settle.service",
            "After=systemd-udev-settle.service",
            "",
        ]
    lines += [
        "[Service]",
        "# These ports are not opened through the group dialout: a udev rule gives them to the user wayside.",
        "PrivateDevices=no",
        "DevicePolicy=closed",
        *(f"DeviceAllow={path} rw" for path in ports),
    ]
    if links:
        lines += ["# A link may come to lead to any ttyUSB or ttyACM. The udev rule opens only that one."]
        lines += [f"DeviceAllow=char-{major} rw" for major in _USB_MAJORS.values()]
    elif numbered := [found for path in ports if (found := _USB.fullmatch(path))]:
        lines += ["# The same by number, which holds even if the adapter is absent at the start."]
        lines += [f"DeviceAllow=/dev/char/{_USB_MAJORS[it[1]]}:{int(it[2])} rw" for it in numbered]
    return "\n".join(lines) + "\n"


def udev_rules(name: str, ports: Sequence[str]) -> str:
    lines = [_HEADING.format(name=name), "# ModemManager would send its own commands to a new port."]
    for path in ports:
        is_node = _USB.fullmatch(path) or _ON_BOARD.fullmatch(path)
        short = path.removeprefix("/dev/")
        keys = ["KERNEL"] if is_node else ["SYMLINK"] if "/" in short else ["KERNEL", "SYMLINK"]
        lines += [
            f'SUBSYSTEM=="tty", {key}=="{short}", OWNER="wayside", ENV{{ID_MM_DEVICE_IGNORE}}="1"'
            for key in keys
        ]
    return "\n".join(lines) + "\n"


def tell_the_system() -> Iterator[Diagnostic]:
    """Make systemd and udev read their files, for the ports that are plugged in now. Gives what failed."""
    for command in (
        "systemctl daemon-reload",
        "udevadm control --reload",
        "udevadm trigger --action=change --subsystem-match=tty --settle",
    ):
        try:
            done = subprocess.run(command.split(), capture_output=True, text=True, timeout=60, check=False)
            problem = (done.stderr.strip() or f"exit status {done.returncode}") if done.returncode else ""
        except (OSError, subprocess.TimeoutExpired) as error:
            problem = str(error)
        if problem:
            hint = "The files are in place, and take effect at the next boot."
            yield Diagnostic(None, f"`{command}` failed: {problem}", hint, "warning")


def _text_of(path: Path) -> str:
    try:
        return path.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
