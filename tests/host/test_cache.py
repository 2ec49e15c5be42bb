"""An entry may be code that will be run, so anything doubtful counts as missing."""

import os

import pytest

from wayside.host import cache as module
from wayside.host.cache import Cache, cache_folder, processor, source_version


@pytest.fixture
def folder(tmp_path):
    Cache(folder := tmp_path / "cache/kind", 1 << 20).put("key", b"value")
    assert found(folder) == b"value"
    return folder


def found(folder, key="key"):
    return Cache(folder, 1 << 20).get(key)


def test_entries_and_their_folders_are_private(folder):
    modes = [path.stat().st_mode & 0o777 for path in (folder.parent, folder, folder / "key")]
    assert modes == [0o700, 0o700, 0o600]
    assert found(folder, "other") is None


def test_entry_that_is_cut_short_or_has_any_byte_changed_is_missing_until_it_is_made_again(folder):
    whole = (folder / "key").read_bytes()
    for n in range(len(whole)):
        for damaged in (whole[:n], whole[:n] + bytes([whole[n] ^ 1]) + whole[n + 1 :]):
            (folder / "key").write_bytes(damaged)
            assert found(folder) is None
    Cache(folder, 1 << 20).put("key", b"again")
    assert found(folder) == b"again"


def test_entry_under_another_name_is_missing(folder):
    (folder / "key").rename(folder / "other")
    assert found(folder, "other") is None


@pytest.mark.parametrize("part", ["", "key"])
@pytest.mark.parametrize("mode", [0o720, 0o702])
def test_what_others_may_write_is_not_used(folder, part, mode):
    (folder / part).chmod(mode)
    assert found(folder) is None


def test_what_another_user_owns_is_neither_used_nor_written(folder, monkeypatch):
    opened, someone_else = Cache(folder, 1 << 20), os.geteuid() + 1
    monkeypatch.setattr(os, "geteuid", lambda: someone_else)
    assert opened.get("key") is None
    Cache(folder, 1 << 20).put("new", b"value")
    assert not (folder / "new").exists()


def test_link_pipe_or_folder_in_place_of_an_entry_is_missing(folder, tmp_path):
    entry = folder / "key"
    entry.symlink_to(elsewhere := entry.rename(tmp_path / "elsewhere"))
    assert found(folder) is None
    before = elsewhere.read_bytes()
    Cache(folder, 1 << 20).put("key", b"new")
    assert (found(folder), elsewhere.read_bytes()) == (b"new", before)
    for make in (os.mkfifo, os.mkdir):
        entry.unlink()
        make(entry)
        assert found(folder) is None
    Cache(folder, 1 << 20).put("key", b"cannot be written")
    assert list(folder.iterdir()) == [entry]


def test_folder_that_cannot_be_made_holds_nothing(folder):
    for cache in (Cache(folder / "key/kind", 1), Cache(None, 1)):
        cache.put("key", b"value")
        cache.prune()
        assert cache.get("key") is None


def test_prune_keeps_what_was_used_last(tmp_path):
    cache = Cache(tmp_path / "cache", 2_500_000)
    for age, key in enumerate("abc"):
        cache.put(key, bytes(1_000_000))
        os.utime(tmp_path / "cache" / key, (age, age))
    assert cache.get("a")
    cache.prune()
    assert [key for key in "abc" if cache.get(key)] == ["a", "c"]


def test_folder_is_the_units_or_else_the_users_and_never_relative(monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", "/users")
    assert str(cache_folder("kind")) == "/users/wayside/kind"
    monkeypatch.setenv("XDG_CACHE_HOME", "here")
    assert cache_folder("kind") is None
    monkeypatch.setenv("CACHE_DIRECTORY", "/units:/second")
    assert str(cache_folder("kind")) == "/units/kind"


def test_version_follows_the_source_the_blocks_and_the_installed_packages(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "__file__", str(tmp_path / "host/cache.py"))
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "library").mkdir()
    versions = [source_version.__wrapped__()]
    for name, text in (("a.py", "1"), ("a.py", "2"), ("library/a.st", "1"), ("llvmlite-9.dist-info", "")):
        (tmp_path / name).write_text(text)
        versions.append(source_version.__wrapped__())
    assert len(set(versions)) == 5
    assert source_version.__wrapped__() == versions[-1]


@pytest.mark.parametrize("source", ["_CPU_INFO", "_CPU_ALIAS"])
def test_processor_is_told_by_either_source_and_is_never_guessed(tmp_path, monkeypatch, source):
    for name in ("_CPU_INFO", "_CPU_ALIAS"):
        monkeypatch.setattr(module, name, tmp_path / name)
    read = processor.__wrapped__
    assert read() != read()
    (tmp_path / source).write_text("flags : sse2\n")
    plain = read()
    assert read() == plain
    (tmp_path / source).write_text("flags : sse2 avx\n")
    assert read() != plain
