import pytest

from tests.service.rig import Rig
from tests.service.tank import write_tank


@pytest.fixture
def tank(tmp_path):
    return write_tank(tmp_path / "tank")


@pytest.fixture
def rig(tank, tmp_path):
    rig = Rig(tank, tmp_path)
    rig.scan()
    return rig
