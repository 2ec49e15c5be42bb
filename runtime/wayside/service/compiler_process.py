"""The process that compiles one site and exits."""

from __future__ import annotations

import gc
import os

from wayside.host.channel import frame, read_one
from wayside.host.children import join_parent


def main() -> None:
    parent = join_parent()
    gc.disable()

    from wayside.engine.build import compile_site
    from wayside.service.compiling import Compiled
    from wayside.site import load_site
    from wayside.text.diagnostics import InputError

    reply: object
    try:
        site = load_site(read_one(parent))
        logic = compile_site(site)
        reply = Compiled(site, logic.image, tuple(dict.fromkeys([*site.warnings, *logic.warnings]))).pack()
    except InputError as error:
        reply = error
    parent.sendall(frame(reply))
    os._exit(0)  # Nothing is open, and freeing the IR object by object would only delay the reload.


if __name__ == "__main__":
    main()
