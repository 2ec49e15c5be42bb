"""The process that compiles one site, and then tries it on a copy of the live state if it is asked to."""

from __future__ import annotations

import gc
import logging
import os
from typing import TYPE_CHECKING

from wayside.host.cache import source_version
from wayside.host.channel import frame, read_one
from wayside.host.children import join_parent

if TYPE_CHECKING:
    from wayside.service.compiling import Compiled

# A look at the past gives way to all that runs the site.
_NICENESS = 10


class Workshop:
    _new: Compiled

    def answer(self, message: object) -> object:
        """A `Packed` for a `CompileJob`, and then a `Rehearsal` for a `TrialJob`.

        An `Image` for an `ImageJob`. Any answer may be an InputError instead.
        """
        # Imported here, so that the process has joined its parent and turned the collector off by then.
        from wayside.engine.build import compile_site
        from wayside.recorder.why.schematic import with_schematic
        from wayside.service.compiling import Compiled, CompileJob, ImageJob, TrialJob, explainable, unpack
        from wayside.service.rehearsal import rehearse
        from wayside.service.site_cache import SiteCache
        from wayside.site.loader import read_site, site_reader
        from wayside.text.diagnostics import InputError

        if isinstance(message, TrialJob):
            return rehearse(unpack(message.running), self._new, message.live, message.in_detail)
        try:
            if isinstance(message, ImageJob):
                os.nice(_NICENESS)
                return explainable(message.site)
            assert isinstance(message, CompileJob)
            reader = site_reader(message.site_file, message.stored)
            site = read_site(reader)
            # Kept, since freeing the IR object by object would only delay the answer.
            self._logic = logic = compile_site(site)
        except InputError as error:
            return error
        image = with_schematic(logic.image, logic.program)
        self._new = Compiled(site, image, tuple(dict.fromkeys([*site.warnings, *logic.warnings])))
        packed = self._new.pack()
        # Whatever kept the logic from being machine code may be gone by the next start.
        if not logic.image.why_python:
            SiteCache().keep(reader, packed)
        return packed


def main() -> None:
    parent, workshop = join_parent(), Workshop()
    gc.disable()
    logging.disable()  # The scan process says what there is to say.
    source_version()  # Now, so that an upgrade during the work cannot put its name to the old code's result.
    while True:  # The parent kills us when it has its answers.
        parent.sendall(frame(workshop.answer(read_one(parent))))


if __name__ == "__main__":
    main()
