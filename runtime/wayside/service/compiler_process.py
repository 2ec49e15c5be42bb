"""The process that compiles one site and exits."""

from __future__ import annotations

import gc
import os
from collections.abc import Callable
from pathlib import Path

from wayside.host.channel import frame, read_one
from wayside.host.children import join_parent


def compile_and_reply(site_file: Path, reply: Callable[[object], object]) -> None:
    """Calls `reply` once, with a `Packed` or an InputError, before the compiler's data is freed."""
    # Imported here, so that the process has joined its parent and turned the collector off by then.
    from wayside.engine.build import compile_site
    from wayside.service.compiling import Compiled
    from wayside.site import load_site
    from wayside.text.diagnostics import InputError

    outcome: object
    try:
        site = load_site(site_file)
        logic = compile_site(site)
        outcome = Compiled(site, logic.image, tuple(dict.fromkeys([*site.warnings, *logic.warnings]))).pack()
    except InputError as error:
        outcome = error
    reply(outcome)


def main() -> None:
    parent = join_parent()
    gc.disable()

    def send_and_exit(outcome: object) -> None:
        parent.sendall(frame(outcome))
        os._exit(0)  # Nothing is open, and freeing the IR object by object would only delay the reload.

    compile_and_reply(read_one(parent), send_and_exit)


if __name__ == "__main__":
    main()
