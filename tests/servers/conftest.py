import pytest

from wayside.servers import hub


@pytest.fixture(scope="module")
def patient_hub():
    """A rig scans only when it is told to, which must not count as a stalled scan."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(hub, "SILENCE_LIMIT", 10**18)
        yield
