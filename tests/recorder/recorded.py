from types import SimpleNamespace

import pytest

from tests.service.rig import Rig
from wayside.recorder.recorder import Recorder

#: 2030-01-01T00:00:00Z
MIDNIGHT = 1_893_456_000 * 10**9


class Recorded(Rig):
    """A rig with a recorder, whose wall clock keeps to its scans."""

    def __init__(self, site, state, clock, **options):
        self.began, self.next_scan = clock.time_ns(), 0
        clock.time_ns = lambda: self.began + self.next_scan * 10_000_000
        state.mkdir(exist_ok=True)
        super().__init__(site, state, **options)
        hub = self.hub
        self.recorder = Recorder(
            state, lambda: hub.site, hub.raise_alarm, hub.clear_alarm, hub.request_checkpoint
        )
        for record in list(self.records):
            self.recorder.record(record)
        hub.records.subscribe(self.recorder.record)

    def finish(self):
        self.stop()
        self.recorder.close()


@pytest.fixture
def record(tmp_path, monkeypatch):
    """Starts a run of a site, with its state in `tmp_path / "state"`. The first begins at MIDNIGHT."""
    clock, runs = SimpleNamespace(time_ns=lambda: MIDNIGHT, monotonic_ns=lambda: 0), []
    for module in ("service.scan.cycle", "service.scan.alarms", "model.hub", "model.alarm_desk"):
        monkeypatch.setattr(f"wayside.{module}.time", clock)
    monkeypatch.setattr("wayside.recorder.recorder._CLOSE_SECONDS", 120)
    monkeypatch.setattr("wayside.recorder.recorder._RETRY_EVERY", 0.01)
    monkeypatch.setattr("wayside.recorder.recorder._WRITE_EVERY", 0.01)

    def start(site, **options):
        if runs:
            runs[-1].miss(6000)
        runs.append(Recorded(site, tmp_path / "state", clock, **options))
        return runs[-1]

    yield start
    for run in runs:
        run.recorder.close()
