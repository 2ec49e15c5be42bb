"""Which scenarios and rules to try first. The order decides how soon a change is noticed, never whether."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping

from wayside.mutation.edits import Edit
from wayside.site import Site


def words_of(text: str) -> frozenset[str]:
    """Its names, whole and in their parts."""
    return frozenset(re.findall(r"[a-z]\w+", text.lower())) | set(re.findall(r"[a-z]{2,}", text.lower()))


class Ranking:
    """`texts` gives the text of each scenario or rule by its name, and `costs` how long it takes."""

    def __init__(self, site: Site, texts: Mapping[str, str], costs: Mapping[str, float]) -> None:
        self._site, self._costs = site, costs
        self._words = {name: words_of(text) for name, text in texts.items()}
        self._uses = Counter(word for words in self._words.values() for word in words)
        self._noticed: dict[str, list[Edit]] = {name: [] for name in texts}

    def learn(self, name: str, edit: Edit) -> None:
        self._noticed[name].append(edit)

    def best_first(self, names: Iterable[str], edit: Edit) -> tuple[str, ...]:
        changed = words_of(f"{edit.old} {edit.new}")
        line = self._site.logic[edit.file].lines[edit.line - 1]
        around = words_of(edit.within if "`" in edit.within else line[max(0, edit.column - 200) :][:400])

        def promise(name: str) -> float:
            words = self._words[name]
            named = sum(1 / self._uses[word] for part in (changed, around) for word in part & words)
            distances = [abs(it.line - edit.line) for it in self._noticed[name] if it.file == edit.file]
            learnt = sum(1 / (1 + distance) for distance in distances) + 0.03 * len(self._noticed[name])
            return (0.05 + named + learnt) / self._costs.get(name, 1)

        return tuple(sorted(names, key=promise, reverse=True))
