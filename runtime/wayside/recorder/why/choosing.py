"""Which parts of a ground a person would call its reason.

Where ANY part would do, each is a reason: two things block the pump. Where ALL are needed, most only allow
the value, and the reason is the one that came about last. So every ground gets a *root*: the change of an
input that brought it about. To find a root may take a trace of an earlier scan, so the parts are tried from
the one whose root may be latest, and those that cannot win are left alone.

Each function yields the parts that it wants told, is sent their tales, and returns the chosen ones.
"""

from __future__ import annotations

from collections.abc import Collection, Generator, Sequence
from dataclasses import dataclass

from wayside.lang.ir import Role
from wayside.recorder.why.hindsight import NEVER, Instant, Rank
from wayside.recorder.why.prospects import Prospects
from wayside.recorder.why.tracing import Basis, Ground

_TIMERS = ("TON", "TOF", "TP")


@dataclass(frozen=True, slots=True)
class Tale:
    """`ends` name the inputs and forces that it comes to. It is `latched` if it rests on memory."""

    root: Rank = NEVER
    ends: frozenset[str] = frozenset()
    latched: bool = False
    #: Whether any of its ends is still as it was.
    is_current: bool = False


Choosing = Generator[tuple[Ground, Instant], Tale, tuple[list[Ground], Tale]]


def of_any(ground: Ground, at: Instant, prospects: Prospects) -> Choosing:
    told = {}
    for part in ground.parts:
        told[part] = yield part, at
    timed = {part: tale for part, tale in told.items() if prospects.of(part, at).is_timed}
    # "Nobody has ever started it" is no news beside another reason, nor is a latch set at the start.
    kept = {part: tale for part, tale in told.items() if part not in timed}
    kept = _rather(kept, [part for part, it in told.items() if it.root > NEVER or not it.latched])
    kept = _rather(kept, [part for part, it in told.items() if it.root > NEVER or it.is_current])
    # What is about to end matters less than what lasts. In a library block it is left out.
    in_library = at.in_library(ground)
    if not (in_library and any(tale.is_current for tale in kept.values())):
        kept |= timed
    simple = [it.ends for it in kept.values() if it.ends and (it.is_current or not at.is_present)]
    kept = {
        part: tale
        for part, tale in kept.items()
        if (part in timed and not in_library) or not any(ends < tale.ends for ends in simple)
    }
    root = min(tale.root for tale in told.values())
    return list(kept), _joined(root, kept.values(), all(tale.latched for tale in kept.values()))


def of_all(
    ground: Ground, at: Instant, prospects: Prospects, above: Sequence[Ground], also: Collection[Ground]
) -> Choosing:
    """`above` are this ground and the nearest that led to it. `also` are parts that are wanted anyway."""
    hopes = {part: prospects.of(part, at) for part in ground.parts}
    # The variable's own memory, as in a seal-in, is told if it has an event. A running timer always is.
    own = [
        it
        for it in hopes
        if at.is_present and it.basis is Basis.FOUND and any(it.slot == up.slot for up in above)
    ]
    timed = [part for part, hope in hopes.items() if hope.is_timed and part not in own]
    sure = {*timed, *(part for part in own if hopes[part].latest > NEVER and not hopes[part].is_timed)}
    sure.update(also, _conditions(ground, at, above))
    rivals = [it for it in sorted(hopes, key=hopes.__getitem__, reverse=True) if not (timed and it in own)]
    if ground.basis is Basis.KEPT:
        # What has shut an arm since the variable last changed is not how it came to be so.
        steady = prospects.steady_since(ground, at)
        rivals = [part for part in rivals if part is ground.parts[0] or hopes[part].latest <= steady]

    told: dict[Ground, Tale] = {}
    root = NEVER
    for part in rivals:
        # In the scan of an event, what changed in that very scan set it off.
        if (
            not at.is_present
            and root > NEVER
            and hopes[part].latest < prospects.rank_of(at) <= hopes[rivals[0]].latest
        ):
            break
        if hopes[part].latest >= root:
            told[part] = yield part, at
            root = max(root, told[part].root)
    chosen = _simplest({part: tale for part, tale in told.items() if tale.root == root})

    # A library block is not shown, so beside an event that is over, tell what has taken its place.
    is_over = (
        at.is_present
        and at.in_library(ground)
        and root > NEVER
        and not any(told[it].is_current for it in chosen)
    )
    for part in hopes:
        is_output = _is_output(part, at)
        if part in sure or is_output or (is_over and part in rivals):
            tale = told[part] = yield part, at
            if part in sure or (tale.root > NEVER and (not tale.latched if is_output else tale.is_current)):
                chosen.add(part)

    kept: dict[Ground, Tale] = {}
    for part in sorted((it for it in hopes if it in chosen), key=hopes.__getitem__, reverse=True):
        if part in sure or not any(told[part].ends <= tale.ends for tale in kept.values()):
            kept[part] = told[part]
    latched = any(tale.latched for tale in told.values())
    return [part for part in hopes if part in kept], _joined(root, kept.values(), latched)


def _simplest(winners: dict[Ground, Tale]) -> set[Ground]:
    """Of parts that came about together, those that rest on the fewest inputs."""
    winners = _rather(
        winners, [part for part, tale in winners.items() if tale.root > NEVER or not tale.latched]
    )
    fewest = min((len(tale.ends) for tale in winners.values() if tale.ends), default=0)
    return {part for part, tale in winners.items() if len(tale.ends) == fewest}


def _conditions(ground: Ground, at: Instant, above: Sequence[Ground]) -> Sequence[Ground]:
    """Each condition of one of the site's own timers is a reason, and so is the source of a stored number."""
    if ground.place < 0 or at.in_library(ground):
        return ()
    if ground.basis is Basis.STEP and type(ground.value) is not bool:
        return [part for part in ground.parts[:1] if at.is_given(part)]
    if ground.basis is not Basis.ALL or len(above) < 2 or above[1].basis is not Basis.STEP:
        return ()
    instance, _, name = at.timeline.image.variables[above[1].slot].name.rpartition(".")
    return (
        ground.parts if name == "in" and at.timeline.block_types.get(instance, "").upper() in _TIMERS else ()
    )


def _is_output(ground: Ground, at: Instant) -> bool:
    """An output that another rests on is a reason in its own right, though it came about earlier."""
    variables = at.timeline.image.variables
    while ground.basis is Basis.STEP and variables[ground.slot].block_input and ground.parts:
        ground = ground.parts[0]
    return at.is_present and ground.basis is Basis.STEP and variables[ground.slot].role is Role.OUTPUT


def _rather(tales: dict[Ground, Tale], parts: Collection[Ground]) -> dict[Ground, Tale]:
    """Only those of these parts, unless they name no input."""
    better = {part: tale for part, tale in tales.items() if part in parts}
    return better if any(tale.ends for tale in better.values()) else tales


def _joined(root: Rank, tales: Collection[Tale], latched: bool) -> Tale:
    ends = frozenset[str]().union(*(tale.ends for tale in tales))
    return Tale(root, ends, latched, any(tale.is_current for tale in tales))
