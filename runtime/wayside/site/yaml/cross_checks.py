"""Cross-checks what is sound in a faulty file, so that one run reports both kinds of mistake."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from pydantic import ValidationError

from wayside.site.yaml.reader import Model, plain_key, validate
from wayside.site.yaml.tree import MAX_DEPTH, Mapping, Node, Sequence, Text
from wayside.text.diagnostics import Diagnostic, InputError, Span

M = TypeVar("M", bound=Model)


def validate_and_check(
    root: Node,
    model: type[M],
    check: Callable[[M], Iterable[Diagnostic]],
    errors: list[Diagnostic],
    needs: Iterable[str] = (),
) -> M:
    """The model of a tree, whose mistakes are added to `errors`. Raises InputError if none can be made.

    Faulty parts are cut out of the tree, so the model is fit to use only if no mistake was added. What
    `check` says of a name that was in such a part may follow from the cut, and is left out. It says nothing
    if a key that it `needs` is faulty.
    """
    before = len(errors)
    try:
        loaded = validate(root, model, errors)
    except InputError:
        lost: set[str] = set()
        if len(errors) == before or (sound := _sound_part(root, model, lost)) is None or lost & {*needs}:
            raise
        errors += [d for d in check(sound) if d.span and d.span != root.span and _word(d.span) not in lost]
        return sound
    errors += check(loaded)
    return loaded


def _sound_part(root: Node, model: type[M], lost: set[str]) -> M | None:
    # A cut can leave its parent without a key that it needs, and then the parent goes in the next round.
    for _ in range(MAX_DEPTH):
        try:
            return model.model_validate(root, context=[])
        except ValidationError as error:
            trails = [list(_trail(root, details["loc"])) for details in error.errors()]
        except InputError:
            return None
        if not all(trails):
            return None
        for trail in trails:
            parent, key, part = trail[-1]
            lost.update(step.lower() for _, step, _ in trail if step is not None)
            lost.update(_words(part))
            if isinstance(parent, Sequence):
                parent[:] = [item for item in parent if item is not part]
            elif key is not None:
                parent.pop(key, None)
    return None


def _trail(node: Node, path: Iterable[str | int]) -> Iterator[tuple[Mapping | Sequence, Text | None, Node]]:
    """Parent, key and child, for each step of `path` that is in the tree."""
    for step in path:
        if isinstance(node, Sequence) and isinstance(step, int) and step < len(node):
            yield node, None, (node := node[step])
        elif isinstance(node, Mapping):
            key = next((key for key in node if plain_key(key) == plain_key(str(step))), None)
            if key is not None:
                yield node, key, (node := node[key])


def _words(node: Node) -> Iterator[str]:
    if isinstance(node, Text):
        yield node.lower()
    else:
        for part in (*node, *node.values()) if isinstance(node, Mapping) else node:
            yield from _words(part)


def _word(span: Span) -> str:
    return span.line_text[span.column - 1 : span.column - 1 + span.length].strip("\"'").lower()
