"""Boolean formulas over the inputs, and a small set of inputs that keeps one FALSE.

A formula is a *literal* of a graph of ANDs: twice a node's number, plus 1 for NOT. Each leaf says "this
input is as it is now", so every literal has a present value. Questions are settled with a binary decision
diagram of the few nodes that the held inputs leave open. z3 would do, but only `prove` may need it.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence

FALSE, TRUE = 0, 1

_MOST_DECISIONS = 60_000
_OPEN = 2


class _TooHard(Exception):
    pass


class Formulas:
    def __init__(self) -> None:
        #: Each node's two literals. A leaf has none.
        self._parts: list[tuple[int, ...]] = [()]
        self._known: dict[tuple[int, int], int] = {}
        self._cones: dict[int, list[int]] = {}
        #: Each literal's present value.
        self.now = [False, True]

    def leaf(self) -> int:
        self._parts.append(())
        self.now += (True, False)
        return len(self.now) - 2

    def both(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= TRUE:
            return b if a else FALSE
        if a == b or a == b ^ 1:
            return a if a == b else FALSE
        if (found := self._known.get((a, b))) is None:
            found = self._known[a, b] = len(self.now)
            self._parts.append((a, b))
            self.now += (True, False) if self.now[a] and self.now[b] else (False, True)
        return found

    def either(self, a: int, b: int) -> int:
        return self.both(a ^ 1, b ^ 1) ^ 1

    def choice(self, test: int, yes: int, no: int) -> int:
        if yes == no:
            return yes
        if not (yes and no):
            return self.both(test, yes) if yes else self.both(test ^ 1, no)
        if TRUE in (yes, no):
            return self.either(test, no) if yes == TRUE else self.either(test ^ 1, yes)
        return self.either(self.both(test, yes), self.both(test ^ 1, no))

    def conjuncts(self, literal: int, most: int = 24) -> list[int]:
        """Some literals that are TRUE wherever this one is."""
        found = [literal]
        for each in found:
            if not each & 1 and len(found) < most:
                found += self._parts[each >> 1]
        return found

    def shields(
        self, literal: int, leaves: Sequence[int], held: Collection[int], wanted: Iterable[int]
    ) -> set[int]:
        """Those of `leaves` which, with the `held` ones, keep `literal` FALSE whatever the rest do.

        None can be spared, and the first in `leaves` are spared first. Then comes a further such set for each
        of the `wanted` leaves that is part of one. If that is too hard, there may be some to spare.
        """
        fixed = {*held, *self.crucial(literal, leaves)}
        values = self._settled(literal, fixed)
        if values[literal] == FALSE:
            return fixed.difference(held)
        try:
            diagram = _Diagram()
            top = self._decided(literal, values, diagram)
        except (_TooHard, RecursionError):
            return (fixed | self._justifying(literal, values, self._settled(literal, {*leaves}))).difference(
                held
            )
        loose = [leaf for leaf in leaves if leaf in diagram.levels]
        found = diagram.fewest(top, loose)
        for leaf in wanted:
            if leaf in loose and leaf not in found:
                order = sorted(loose, key=lambda it: (it == leaf, it not in found))
                found |= more if leaf in (more := diagram.fewest(top, order)) else set()
        return (fixed | found).difference(held)

    def crucial(self, literal: int, leaves: Sequence[int]) -> list[int]:
        """The leaves that make it TRUE by changing alone."""
        return self._possible(literal, leaves, others_held=True) if leaves else []

    def needed(self, literal: int, leaves: Sequence[int]) -> list[int]:
        """The leaves without which it is plainly FALSE."""
        possible = self._possible(literal, leaves, others_held=False)
        return [leaf for leaf in leaves if leaf not in possible]

    def _cone(self, literal: int, values: dict[int, int] | None = None) -> list[int]:
        """The nodes that it rests on, as literals, each after its parts. With `values`, only open ones."""
        if values is None and literal in self._cones:
            return self._cones[literal]
        seen, pending = {FALSE}, [literal]
        while pending:
            if (node := pending.pop() & ~1) not in seen and (values is None or values[node] == _OPEN):
                seen.add(node)
                pending += self._parts[node >> 1]
        cone = sorted(seen)[1:]
        return self._cones.setdefault(literal, cone) if values is None else cone

    def _possible(self, literal: int, leaves: Sequence[int], others_held: bool) -> list[int]:
        """The leaves with which it can be TRUE, once they change. Each is tried in a bit of its own."""
        every = (1 << len(leaves)) - 1
        can = {FALSE: 0, TRUE: every}
        changed = {leaf: 1 << place for place, leaf in enumerate(leaves)}
        for node in self._cone(literal):
            if parts := self._parts[node >> 1]:
                can[node], can[node ^ 1] = (
                    can[parts[0]] & can[parts[1]],
                    can[parts[0] ^ 1] | can[parts[1] ^ 1],
                )
            else:
                bit = changed.get(node, 0)
                can[node], can[node ^ 1] = every ^ bit, bit if others_held else every
        return [leaf for leaf, bit in changed.items() if can[literal] & bit]

    def _settled(self, literal: int, held: Collection[int]) -> dict[int, int]:
        """Each literal's value with these held: FALSE, TRUE or open."""
        values = {FALSE: FALSE, TRUE: TRUE}
        for node in self._cone(literal):
            if parts := self._parts[node >> 1]:
                a, b = values[parts[0]], values[parts[1]]
                value = max(a, b) if a and b else FALSE
            else:
                value = TRUE if node in held else _OPEN
            values[node], values[node ^ 1] = value, value if value == _OPEN else value ^ 1
        return values

    def _decided(self, literal: int, values: dict[int, int], diagram: _Diagram) -> int:
        def function(part: int) -> int:
            """A leaf joins the diagram when it is first used, so those that work together lie together."""
            if values[part] != _OPEN:
                return values[part]
            return made[part] if part in made else diagram.leaf(part & ~1) ^ part & 1

        made: dict[int, int] = {}
        for node in self._cone(literal, values):
            if parts := self._parts[node >> 1]:
                made[node] = diagram.both(*map(function, parts))
                made[node ^ 1] = made[node] ^ 1
        return function(literal)

    def _justifying(self, literal: int, values: dict[int, int], now: dict[int, int]) -> set[int]:
        """Leaves that settle it, found by following one FALSE part of each FALSE node."""
        pending, seen = [literal], set()
        while pending:
            if (node := pending.pop() & ~1) not in seen and values[node] == _OPEN:
                seen.add(node)
                parts = self._parts[node >> 1]
                pending += [it for it in parts if now[it] == FALSE][:1] or parts
        return {node for node in seen if not self._parts[node >> 1]}


class _Diagram:
    """A reduced, ordered decision diagram. Its functions are literals too, and a node's `high` has no NOT."""

    def __init__(self) -> None:
        self.levels: dict[int, int] = {}
        self._nodes = [(-1, FALSE, FALSE)]
        self._known: dict[tuple[int, int, int], int] = {}
        self._products: dict[tuple[int, int], int] = {}

    def leaf(self, leaf: int) -> int:
        return self._node(self.levels.setdefault(leaf, len(self.levels)), FALSE, TRUE)

    def both(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= TRUE or a == b or a == b ^ 1:
            return b if a in (TRUE, b) else FALSE
        if (found := self._products.get((a, b))) is None:
            if len(self._products) > _MOST_DECISIONS:
                raise _TooHard
            level = max(self._nodes[a >> 1][0], self._nodes[b >> 1][0])
            (a_low, a_high), (b_low, b_high) = self._sides(a, level), self._sides(b, level)
            found = self._products[a, b] = self._node(
                level, self.both(a_low, b_low), self.both(a_high, b_high)
            )
        return found

    def fewest(self, top: int, leaves: Sequence[int]) -> set[int]:
        held = {self.levels[leaf] for leaf in leaves}
        for leaf in leaves:
            if not self._can_hold(top, held - {self.levels[leaf]}):
                held.remove(self.levels[leaf])
        return {leaf for leaf in leaves if self.levels[leaf] in held}

    def _can_hold(self, top: int, held: Collection[int]) -> bool:
        pending, seen = [top], {FALSE}
        while pending:
            if (function := pending.pop()) == TRUE:
                return True
            if function not in seen:
                seen.add(function)
                level = self._nodes[function >> 1][0]
                pending += self._sides(function, level)[level in held :]
        return False

    def _sides(self, function: int, level: int) -> tuple[int, int]:
        own, low, high = self._nodes[function >> 1]
        return (low ^ function & 1, high ^ function & 1) if own == level else (function, function)

    def _node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        flip = high & 1
        key = level, low ^ flip, high ^ flip
        if (found := self._known.get(key)) is None:
            found = self._known[key] = 2 * len(self._nodes)
            self._nodes.append(key)
        return found ^ flip
