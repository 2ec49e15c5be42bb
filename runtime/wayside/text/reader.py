"""The one place where a user's file becomes text, however an editor saved it."""

from __future__ import annotations

import codecs
import os
import re
from contextlib import suppress
from pathlib import Path

from wayside.text.diagnostics import InputError, Source, Span, nearest

MAX_FILE_BYTES = 8 * 1024 * 1024

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
PLAIN_SPACES = str.maketrans(
    {
        **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
        **dict.fromkeys("\ufeff\u200b\u2060"),
    }
)


def read_source(path: Path, named_at: Span | None = None) -> Source:
    """Read and decode `path`. A failure is reported at `named_at`, the line that asked for the file."""
    return decode_source(display_name(path), read_bytes(path, named_at))


def read_bytes(path: Path, named_at: Span | None = None) -> bytes:
    name = display_name(path)
    where = named_at or Source(name, "").span()
    try:
        if not path.is_file():
            if path.exists():
                raise InputError.at(where, f"{name} is not a file", "Name a text file.")
            beside = [p.name for p in path.parent.iterdir()] if path.parent.is_dir() else []
            hint = "A path is relative to the file that names it." if named_at else "Check the path."
            raise InputError.at(where, f"there is no file {name}", nearest(path.name, beside, hint))
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError.at(where, f"cannot read {name}: {reason}", "Check the path and its owner.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError.at(where, f"{name} is larger than {MAX_FILE_BYTES >> 20} MiB", "Split the file.")
    return data


def decode_source(name: str, data: bytes) -> Source:
    """Decode by the byte-order mark, or else as UTF-16, UTF-8 or Windows-1252, whichever fits."""
    encoding = next((e for mark, e in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            before = error.object[: error.start].decode(encoding, "replace")
            raise _not_text(
                name, before, f"this is not valid {encoding.removesuffix('-sig').upper()}"
            ) from None
        text = _western(name, data)
    if "\0" in text:
        raise _not_text(name, text[: text.index("\0")], "this is not a text file: it holds a NUL byte")
    return Source(name, _plain(text))


def display_name(path: Path) -> str:
    """The path as messages show it: without `..` where that names the same file."""
    tidy = os.path.normpath(path)
    try:
        return tidy if os.path.realpath(tidy) == os.path.realpath(path) else str(path)
    except ValueError:
        return str(path)


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:2000]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) * 2 > len(high_bytes):
            return encoding
    return None


def _western(name: str, data: bytes) -> str:
    """Windows-1252, and also UTF-8 into which some was pasted."""

    def decode(run: re.Match[bytes]) -> bytes:
        with suppress(UnicodeDecodeError):
            return run[0].decode("utf-8").encode()
        # Western words do not have four different accented letters in a row, and Cyrillic or Chinese ones do.
        with suppress(UnicodeDecodeError):
            if len(set(run[0])) < 4:
                return run[0].decode("cp1252").encode()
        before = data[: run.start()].decode("utf-8", "replace")
        raise _not_text(name, before, "this text is in an encoding other than UTF-8, UTF-16 or Windows-1252")

    return re.sub(rb"[\x80-\xff]+", decode, data).decode()


def _plain(text: str) -> str:
    # Old DOS editors end a file with Ctrl-Z.
    return (
        text.replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace("\r", "\n")
        .translate(PLAIN_SPACES)
        .removesuffix("\x1a")
    )


def _not_text(name: str, before: str, message: str) -> InputError:
    before = _plain(before)
    lines = before.split("\n")
    return InputError.at(
        Source(name, before).span(len(lines), len(lines[-1]) + 1), message, "Save it as UTF-8."
    )
