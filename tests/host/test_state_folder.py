import os

import pytest

from wayside.host.state_folder import lock_state, state_folder
from wayside.text.diagnostics import InputError


def test_sites_of_one_name_get_state_folders_of_their_own(tmp_path, monkeypatch):
    monkeypatch.delenv("STATE_DIRECTORY", raising=False)
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    one, other = (state_folder(tmp_path / place / "pump/site.yaml", None) for place in "ab")
    assert one != other
    assert one.parent == other.parent == tmp_path / "wayside"
    assert str(state_folder(tmp_path / "/etc/wayside/pump/site.yaml", None)) == "/var/lib/wayside/pump"


def test_folder_takes_one_holder_at_a_time_and_is_private(tmp_path):
    folder = tmp_path / "new/state"
    lock = lock_state(folder)
    assert folder.stat().st_mode & 0o777 == 0o700
    with pytest.raises(InputError, match="already running"):
        lock_state(folder)
    os.close(lock)
    os.close(lock_state(folder))


@pytest.mark.parametrize(
    ("name", "reason"), [("file", "it is not a folder"), ("file/below", "Not a directory")]
)
def test_file_in_the_place_of_the_folder_is_refused_with_the_reason(tmp_path, name, reason):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match=f"(?s)as the state folder: {reason}.*--state"):
        lock_state(tmp_path / name)


def test_folder_that_cannot_be_written_is_refused_at_the_start(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "access", lambda *_: False)  # No file mode keeps root out.
    with pytest.raises(InputError, match="it cannot be written"):
        lock_state(tmp_path)
