"""Helpers that tests of every package use."""

import asyncio
import inspect
import os
import random
import shutil
import socket
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
WAYSIDE = [sys.executable, "-m", "wayside"]

_claims = []


def free_port():
    """A loopback port that is free now, and that no other test process will be given.

    It lies below the range that the kernel gives to clients, so none takes it while a server is down.
    """
    while True:
        port = random.SystemRandom().randrange(20000, 32000)
        claim = socket.socket(socket.AF_UNIX)
        try:
            claim.bind(f"\0wayside-test-port-{port}")
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", port))
        except OSError:
            claim.close()
        else:
            _claims.append(claim)
            return port


async def until(condition, timeout=30.0):
    """Wait for `condition()`, plain or async, to give a true value, and return that value."""
    deadline = time.monotonic() + timeout
    while True:
        result = condition()
        if inspect.isawaitable(result):
            result = await result
        if result:
            return result
        assert time.monotonic() < deadline, f"the condition did not hold within {timeout} s"
        await asyncio.sleep(0.01)


def write_files(folder, files):
    """Write `{relative path: text}` under `folder`, dedented, and return the folder."""
    for name, text in files.items():
        path = folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return folder


def wayside(*arguments, **options):
    """Run the command to its end, as a user would. No command may ever show a traceback."""
    result = subprocess.run([*WAYSIDE, *map(str, arguments)], capture_output=True, text=True, **options)
    assert "Traceback" not in result.stderr, result.stderr
    return result


def copy_of_wayside(folder):
    """A copy of the package to edit, and the environment in which `wayside` and its helpers run that copy."""
    package = folder / "copy/wayside"
    shutil.copytree(ROOT / "runtime/wayside", package)
    return package, os.environ | {"PYTHONPATH": str(package.parent)}


def require(present, reason):
    """Skip a test whose peer program is not installed. In CI that is a failure."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def slow(*values):
    """One set of parameters that is not among the quick tests."""
    return pytest.param(*values, marks=pytest.mark.slow)


def seeds(count):
    """Parameters for a seeded test. Only the first is among the quick tests."""
    return [slow(seed) if seed else seed for seed in range(count)]
