"""`python dying.py FUSE ARGUMENTS...` is `wayside ARGUMENTS...`, killed in the middle of storing its site.

If the file FUSE holds a number when the storing begins, SIGKILL comes after that many of its steps.
"""

import os
import runpy
import signal
import sys
from pathlib import Path

from wayside.service import history

#: The calls that change what a later process finds on the disk.
_CALLS = {"open", "flush", "replace", "rename", "unlink"}


def killed_after(steps, write):
    def dying_write(*arguments):
        left = steps()

        def count(_frame, event, function):
            nonlocal left
            if event == "c_call" and function.__name__ in _CALLS and (left := left - 1) == -1:
                os.kill(os.getpid(), signal.SIGKILL)

        sys.setprofile(count)
        try:
            write(*arguments)
        finally:
            sys.setprofile(None)

    return dying_write


if __name__ == "__main__":
    fuse = Path(sys.argv.pop(1))
    history._write = killed_after(lambda: int(fuse.read_text()) if fuse.exists() else -1, history._write)
    runpy.run_module("wayside", run_name="__main__")
