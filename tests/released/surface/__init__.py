"""The public surface, as one fact a line, collected from whichever wayside is on Python's path.

`promised/PART/KIND.txt` holds the lines that must stay true. A collector must give the same lines in every
run. It also runs on the release, so it must not raise where a later command or route is missing.
"""

from collections import defaultdict
from pathlib import Path

from tests.released.surface import declared, offline, online

PROMISED = Path(__file__).with_name("promised")
PARTS = {"declared": declared.collect, "offline": offline.collect, "online": online.collect}


async def collect(part, folder):
    """Each kind of fact in one part of the surface, with its set of lines. `folder` is for scratch files."""
    facts = defaultdict(set)
    await PARTS[part](facts, folder)
    return dict(facts)


def read_lists(folder):
    return {path.stem: set(path.read_text(encoding="utf-8").splitlines()) for path in folder.glob("*.txt")}


def append(folder, facts):
    """Add the lines that the lists in `folder` lack, and return those. No line is ever taken out."""
    folder.mkdir(parents=True, exist_ok=True)
    listed = read_lists(folder)
    for kind, lines in facts.items():
        text = "".join(f"{line}\n" for line in sorted(lines | listed.get(kind, set())))
        (folder / f"{kind}.txt").write_text(text, encoding="utf-8")
    return lacking(listed, facts)


def lacking(these, wanted):
    """The lines of `wanted` that are not in `these`, each behind the name of its file."""
    return [
        f"{kind}.txt: {line}"
        for kind in sorted(wanted)
        for line in sorted(wanted[kind] - these.get(kind, set()))
    ]


def complaints(listed, facts):
    """How the product differs from the lists, as text. It is empty if they agree."""
    sections = {
        "These are promised, and no longer true. Mend the product, not the list:": lacking(facts, listed),
        "These are new. To promise them, run `python -m tests.released.surface`:": lacking(listed, facts),
    }
    return "\n".join("\n  ".join([title, *lines]) for title, lines in sections.items() if lines)
