"""The steps of a scenario that follow and drive trains."""

from tests.sim.sites import GATED, messages, play


def test_steps_follow_a_train_and_drive_it(tmp_path):
    scenario = """
        trains:
          a: {track: main, direction: east, at: 5s, length: 880ft}
        steps:
          - {reaches: {a: -1780ft}, expect: TIME() >= T#45s AND TIME() <= T#45s10ms}
          - {clears: {a: -1780ft}, expect: TIME() >= T#55s AND TIME() <= T#55s10ms}
          - {drive: {a: [{stop: 1500ft}]}}
          - {stands: {a: [1499ft, 1501ft]}, expect: island_tr AND NOT east_tr}
          - {reaches: {a: 2000ft}}
    """
    (message,) = messages(play(tmp_path, GATED, scenario))
    assert message == "the head of a did not come to 2,000 ft: it was at 1,500 ft, and stands at 1,500 ft"


def test_a_train_that_can_never_finish_its_moves_fails_the_run(tmp_path):
    moves = "[{stop: -900ft}, {at: -500ft, speed: 30mph}]"
    result = play(tmp_path, GATED, f"trains: {{a: {{track: main, direction: east, moves: {moves}}}}}")
    assert messages(result) == ["a stands at -900 ft with moves left, and none that would start it"]
