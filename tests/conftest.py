import gc
import importlib
import os
import shutil
import signal
import sys

import pytest
from hypothesis import HealthCheck, settings

from tests.recorder.recorded import record  # noqa: F401
from tests.scheduling import pytest_collection_modifyitems  # noqa: F401
from tests.service.rig import Rig
from tests.service.tank import write_tank
from tests.support import ROOT
from wayside.model import hub

# Tests start wayside hundreds of times, and without bytecode each start would compile its source again.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

# A shell's background job ignores Ctrl-C, and the commands that tests interrupt would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)

# In a measured run, a process that gets killed saves its coverage data first.
_measuring, _path = str(ROOT / "tests/measuring"), os.environ.get("PYTHONPATH", "")
if os.environ.get("COVERAGE_PROCESS_START") and _measuring not in _path:
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [_measuring, _path]))
    importlib.import_module("tests.measuring.sitecustomize")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """The tests and the compiled sites are millions of objects, which the collector would keep going over."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def own_proofs(shared_cache):
    """No test takes a proof from another."""
    shutil.rmtree(shared_cache / "wayside/proofs", ignore_errors=True)


@pytest.fixture(autouse=True, scope="session")
def shared_cache(tmp_path_factory, worker_id):
    """Compiled logic is kept from test to test, but never taken from the user or from another run."""
    folder = tmp_path_factory.mktemp("cache")
    if worker_id != "master":  # The workers of a run share their machine code.
        (code := tmp_path_factory.getbasetemp().parent / "code").mkdir(mode=0o700, exist_ok=True)
        (folder / "wayside").mkdir(mode=0o700)
        (folder / "wayside/code").symlink_to(code)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(folder))
        patch.delenv("CACHE_DIRECTORY", raising=False)
        yield folder


@pytest.fixture
def empty_cache(tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(folder := tmp_path_factory.mktemp("cache")))
    return folder / "wayside"


@pytest.fixture
def tank(tmp_path):
    return write_tank(tmp_path / "tank")


@pytest.fixture
def rig(tank, tmp_path):
    rig = Rig(tank, tmp_path)
    rig.scan()
    return rig


@pytest.fixture(scope="module")
def patient_hub():
    """A rig scans only when it is told to, which must not count as a stalled scan."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hub, "SILENCE_LIMIT", 10**18)
        yield
