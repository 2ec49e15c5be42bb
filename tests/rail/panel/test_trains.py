"""The trains that playback offers."""

from tests.rail.recording.test_arrivals import SITE, clear, train
from tests.recorder.recorded import MIDNIGHT
from tests.support import write_files
from wayside.rail.panel.diagram import TrackDiagram
from wayside.recorder.recording import FOR_EVER, open_recording
from wayside.text.durations import HOUR, MILLISECOND, SECOND


def test_the_search_goes_back_over_quiet_hours_and_finds_each_train_once_with_its_whole_warning(
    record, tmp_path
):
    run = record(write_files(tmp_path, SITE))
    clear(run)
    run.advance(4.9)
    train(run, "west_tr", 3, 1)
    clear(run)
    run.miss(10 * HOUR // run.hub.site.period)
    run.scan()
    run.set("east_tr", False)
    run.hub.request_checkpoint()
    run.advance(0.5)
    train(run, "east_tr", 0.5, 0.3)
    run.finish()

    def found(before):
        with open_recording(run.state) as recording:
            batches = TrackDiagram(run.hub.site).happenings(recording, before)
            return [row for batch, _ in batches for row in batch]

    short, full = found(FOR_EVER)
    assert (short.text, short.flags) == (
        "elm, main, west: warning 1.00 s, gates down 0.30 s",
        ["SHORT WARNING: under 2 s"],
    )
    assert (full.utc, full.shown_from, full.flags) == (MIDNIGHT + 8 * SECOND, MIDNIGHT + 3 * SECOND, [])
    assert found(short.utc) == [full]
    assert found(short.utc + MILLISECOND) == [short, full]
