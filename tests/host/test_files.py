import os

import pytest

from wayside.host.files import write_atomically, write_private
from wayside.site.saving import save


def test_a_write_that_fails_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError("no space")

    path = tmp_path / "kept"
    write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="no space"):
        write_atomically(path, b"new")
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"kept": b"old"}


def test_a_killed_writers_draft_is_replaced_and_never_written_through(tmp_path):
    (other := tmp_path / "other").write_bytes(b"other")
    (tmp_path / "kept.new").symlink_to(other)
    written = write_atomically(tmp_path / "kept", b"new", draft_suffix="new")
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {
        "kept": b"new",
        "other": b"other",
    }
    assert written.st_ino == (tmp_path / "kept").stat().st_ino


def test_a_private_file_is_private_and_a_users_file_keeps_its_mode(tmp_path):
    path = tmp_path / "file"
    write_private(path, b"secret")
    assert path.stat().st_mode & 0o777 == 0o600
    path.chmod(0o664)
    save(path, "text", overwrite=True)
    assert (path.stat().st_mode & 0o777, path.read_text()) == (0o664, "text")
