"""A compiler process that fails is reported like a mistake in the site, so the old logic keeps running."""

import sys

import pytest

from wayside.service.compiling import compile_apart
from wayside.text.diagnostics import InputError


@pytest.mark.parametrize(
    ("script", "limit", "message"),
    [
        (None, 60, "cannot start the compiler: No such file"),
        ("exit 7", 60, "(?s)the compiler ended with exit status 7.*wayside check"),
        ("kill -9 $$", 60, "the compiler ended with signal 9"),
        ("exec sleep 60", 0.05, "compiling took more than"),
    ],
)
async def test_compiler_that_is_missing_dies_or_hangs_is_reported(
    tank, tmp_path, monkeypatch, script, limit, message
):
    python = tmp_path / "python"
    if script:
        python.write_text(f"#!/bin/sh\n{script}\n")
        python.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(python))
    monkeypatch.setattr("wayside.service.compiling.TIME_LIMIT", limit)
    with pytest.raises(InputError, match=message):
        await compile_apart(tank / "site.yaml")
