import os
import time

import pytest

from wayside.engine.retain import FILE_NAME, load_retained, save_retained
from wayside.engine.state import State
from wayside.host.sealed import Damaged


def test_every_kind_of_value_comes_back_exactly(tmp_path):
    values = {
        "a": ("ULINT", 2**64 - 1),
        "b": ("LREAL", -0.1),
        "c": ("REAL", float("inf")),
        "d": ("STRING", "é'\n"),
    }
    save_retained(tmp_path, State(5, values))
    assert load_retained(tmp_path) == State(5, values)


def test_no_cut_or_altered_file_is_half_loaded(tmp_path):
    state = State(0, {"starts": ("DINT", 12345), "armed": ("BOOL", True)})
    save_retained(tmp_path, state)
    path = tmp_path / FILE_NAME
    good = path.read_bytes().rstrip()
    for at in range(len(good)):
        for data in (good[:at], good[:at] + bytes([good[at] ^ 1]) + good[at + 1 :]):
            path.write_bytes(data)
            with pytest.raises(Damaged):
                load_retained(tmp_path)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_sigkill_at_any_moment_leaves_the_old_or_the_new_file(tmp_path):
    def numbered(n):
        return State(n, {f"v{k}": ("DINT", n) for k in range(300)})

    save_retained(tmp_path, numbered(0))
    for delay in range(20):
        started, starting = os.pipe()
        if (writer := os.fork()) == 0:
            try:
                os.write(starting, b".")
                for n in range(10_000):
                    save_retained(tmp_path, numbered(n))
            finally:
                os._exit(0)
        os.close(starting)
        os.read(started, 1)  # Under coverage, a fork takes longer to get going than the delay below.
        os.close(started)
        time.sleep(0.003 + delay * 0.0007)
        os.kill(writer, 9)
        os.waitpid(writer, 0)
        found = load_retained(tmp_path)
        assert found == numbered(found.time)
