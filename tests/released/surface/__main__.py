"""`python -m tests.released.surface [FOLDER]` adds what is new to the lists, by default the promised ones."""

import asyncio
import sys
import tempfile
from pathlib import Path

from tests.released.surface import PARTS, PROMISED, append, collect

lists = Path(sys.argv[1]) if sys.argv[1:] else PROMISED
for part in PARTS:
    with tempfile.TemporaryDirectory() as scratch:
        facts = asyncio.run(collect(part, Path(scratch)))
    for line in append(lists / part, facts):
        print(f"added to {part}/{line}")
