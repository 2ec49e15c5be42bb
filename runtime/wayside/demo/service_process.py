"""The service as `wayside demo` starts it: as `wayside run`, but told where the simulated field is."""

from __future__ import annotations

import sys

from wayside.host.channel import frame, read_one
from wayside.host.children import join_parent
from wayside.host.signals import hold_signals
from wayside.service.scan.memory import start_lean


def main() -> int:
    parent = join_parent()
    hold_signals()
    start_lean()

    from wayside.service.messages import Ready
    from wayside.service.scan.process import run
    from wayside.text.diagnostics import InputError

    site_file, state, setup = read_one(parent)
    try:
        return run(site_file, state, setup, ready=lambda: parent.sendall(frame(Ready())))
    except InputError as error:
        parent.sendall(frame(error))
        return 2


if __name__ == "__main__":
    sys.exit(main())
