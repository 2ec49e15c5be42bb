import pytest

from tests.library.bench import Bench


@pytest.fixture
def proof(tmp_path):
    return Bench(tmp_path, "TRAIN_PROOF").run(6, ok=True, tr=True, expected=True)


@pytest.mark.parametrize(
    ("seconds", "is_train"),
    [
        ([20], False),
        ([20.01], True),
        ([1, 5, 15], True),
        ([15, 5.4], False),
        ([15, 6, 15], False),
        ([5, 1] * 10, False),
    ],
)
def test_only_a_long_and_steady_occupancy_is_a_train(proof, seconds, is_train):
    """`seconds` gives the times for which the relay is down and up in turn."""
    for n, lasts in enumerate(seconds):
        proof.run(lasts, tr=n % 2 == 1)
    assert proof["proved"] == is_train


def test_an_occupancy_that_no_train_was_signalled_for_is_not_a_train(proof):
    assert not proof.run(60, expected=False, tr=False)["proved"]


def test_an_outage_is_not_a_train(proof):
    assert not proof.run(60, ok=False, tr=False).run(ok=True, tr=True)["proved"]


def test_a_train_is_counted_once_through_an_outage(proof):
    assert proof.run(20.01, tr=False)["counted"]
    assert not proof.run(ok=False).run(20.01, ok=True)["counted"]
    assert proof.run(5.5, tr=True)["proved"]
    assert not proof.run()["proved"]
