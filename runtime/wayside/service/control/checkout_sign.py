"""The sign that a checkout puts up, so that the site does not start under it, whatever its state folder.

It is an abstract socket, which vanishes with the last process that holds it.
"""

from __future__ import annotations

import socket
from pathlib import Path

from wayside.host.state_folder import site_key
from wayside.service.control.sockets import connect_to, peer_uid, trusted_users
from wayside.text.diagnostics import InputError


def put_up_sign(site_file: Path) -> socket.socket:
    """The caller accepts whoever connects, and hangs up. Raises InputError if another checkout runs."""
    sign = socket.socket(socket.AF_UNIX)
    try:
        sign.bind(_name(site_file))
        sign.listen()
    except OSError:
        sign.close()
        raise InputError.at(
            None, "a checkout of this site is already running", "End that one first."
        ) from None
    sign.setblocking(False)
    return sign


def refuse_during_checkout(site_file: Path) -> None:
    """A stranger's sign does not count: any user of the computer could keep the site down with one."""
    try:
        with connect_to(_name(site_file), timeout=1.0) as connection:
            user = peer_uid(connection)
        is_believed = user in trusted_users() or user == site_file.stat().st_uid
    except OSError:
        return
    if is_believed:
        message = "the site cannot start while `wayside checkout` is testing its wiring"
        raise InputError.at(None, message, "Someone may be working on the equipment. End the checkout first.")


def _name(site_file: Path) -> str:
    return f"\0wayside-checkout/{site_key(site_file)}"
