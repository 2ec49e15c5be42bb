"""A YAML file to a frozen model, or to every mistake in it, each with its place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)
from pydantic_core import ErrorDetails

from wayside.site.yaml.tree import (
    MAX_MISTAKES,
    Mapping,
    Node,
    Sequence,
    Text,
    mapping_at,
    parse_yaml,
    stop_at_flood,
)
from wayside.text.diagnostics import Diagnostic, InputError, Source, Span, nearest, without_passwords

FORMAT = 1

_EXPECTED = {
    **dict.fromkeys(("dict_type", "model_type", "model_attributes_type"), "keys and values, as in `{a: 1}`"),
    **dict.fromkeys(("list_type", "tuple_type", "frozen_set_type", "set_type"), "a list, as in `[a, b]`"),
    "string_type": "text",
}


class Problem(ValueError):
    """Raised by a validator. `at` is the path from the value being validated to the part at fault."""

    def __init__(self, message: str, hint: str = "", *at: str | int) -> None:
        super().__init__(message)
        self.hint, self.at = hint, at


@dataclass(frozen=True)
class _Origin:
    """Where a model was written. It takes no part in comparisons, so moving a line changes nothing."""

    node: Node = field(compare=False)


_NOWHERE = _Origin(mapping_at(Source("", "").span()))


class Model(BaseModel):
    """The base of every model read from YAML.

    Keys may be in any letter case, with `-` for `_`. A key that starts with `x-` is ignored, as a home for
    anchors. Any other unknown key is an error. A validator reports a mistake by raising `Problem`.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True, populate_by_name=True)
    _origin: _Origin = PrivateAttr(default_factory=lambda: _NOWHERE)

    def span_of(self, *path: str | int) -> Span:
        """The place of the value at `path` (keys and list positions), or of the nearest thing above it."""
        return _locate(self._origin.node, path)[1].span

    def key_span(self, *path: str | int) -> Span:
        """The place of the last key of `path`."""
        key, node = _locate(self._origin.node, path)
        return (node if key is None else key).span

    def written(self, *path: str | int) -> dict[str, Span]:
        """The keys written at `path`, in lower case, with their places, whether or not they were valid."""
        node: Node = self._origin.node
        for step in path:
            if (found := _child(node, step)) is None:
                return {}
            node = found[1]
        return {key.lower(): key.span for key in node} if isinstance(node, Mapping) else {}

    @model_validator(mode="wrap")
    @classmethod
    def _from_yaml(cls, data: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        if isinstance(data, Text) and data.is_null:
            data = mapping_at(data.span)
        if not isinstance(data, Text | Sequence | Mapping):
            return handler(data)
        model = handler(cls._known_keys(data, _errors(info)) if isinstance(data, Mapping) else data)
        model._origin = _Origin(data)
        return model

    @classmethod
    def _known_keys(cls, mapping: Mapping, errors: list[Diagnostic]) -> dict[str, Node]:
        fields = cls.__pydantic_fields__
        known: dict[str, Node] = {}
        for key, value in mapping.items():
            stop_at_flood(errors)
            name = plain_key(key)
            spec = fields.get(name) or next((f for f in fields.values() if f.alias == name), None)
            if spec is None:
                if not key.lower().startswith("x-"):
                    errors.append(_unknown_key(mapping, key, [f.alias or n for n, f in fields.items()]))
            elif name in known:
                errors.append(Diagnostic(key.span, f"duplicate key `{key}`", "Remove one."))
            elif not (isinstance(value, Text) and value.is_null and _may_be_empty(spec, value)):
                known[name] = value
        return known


class Document(Model):
    """The base of a whole file's model."""

    format: Annotated[Literal[1], Field(description="The version of this file's format.")] = 1

    @field_validator("format", mode="plain", json_schema_input_type=Literal[1])
    @classmethod
    def _checked_before_reading(cls, _: object) -> int:
        return FORMAT


M = TypeVar("M", bound=Model)


def read_yaml(source: Source, model: type[M], check: Callable[[M], Iterable[Diagnostic]] | None = None) -> M:
    """Raises InputError with every mistake, including those that `check` yields."""
    errors: list[Diagnostic] = []
    loaded = validate(parse_yaml(source, errors), model, errors)
    if check:
        errors += check(loaded)
    if errors:
        raise InputError(errors)
    return loaded


def validate(root: Node, model: type[M], errors: list[Diagnostic], keep_going: bool = False) -> M:
    """The model of a tree. Mistakes that leave a model to go on with are added to `errors`; others raise.

    With `keep_going`, a top-level key with a faulty value is reported and then taken as absent.
    """
    _check_format(root)
    try:
        return model.model_validate(root, context=errors)
    except ValidationError as error:
        errors += list(_diagnostics(root, error, errors))
        faulty = {details["loc"][0] for details in error.errors() if details["loc"]}
    if keep_going:
        assert isinstance(root, Mapping)
        sound = mapping_at(root.span)
        sound.update({key: value for key, value in root.items() if plain_key(key) not in faulty})
        with suppress(ValidationError):
            return model.model_validate(sound, context=[])
    raise InputError(errors)


def fits(root: Node, model: type[Model]) -> bool:
    """Whether the model takes the whole tree with no complaint."""
    errors: list[Diagnostic] = []
    with suppress(InputError, ValidationError):
        model.model_validate(root, context=errors)
        return not errors
    return False


def _each_apart(data: Any, handler: ValidatorFunctionWrapHandler, info: ValidationInfo) -> Any:
    if not isinstance(data, Mapping):
        return handler(data)
    errors, entries = _errors(info), {}
    for key, value in data.items():
        stop_at_flood(errors)
        alone, before = mapping_at(data.span), len(errors)
        alone[key] = value
        try:
            entry = handler(alone)
        except ValidationError as error:
            errors += list(_diagnostics(alone, error, errors[before:]))
        else:
            if len(errors) == before:
                entries.update(entry)
    return entries


#: For a `dict` field. A faulty entry is reported and left out, so that the rest can still be cross-checked.
EachApart = WrapValidator(_each_apart)


def _errors(info: ValidationInfo) -> list[Diagnostic]:
    assert isinstance(info.context, list), "YAML trees are validated through validate()"
    return info.context


def _check_format(root: Node) -> None:
    if not isinstance(root, Mapping):
        hint = f"The file should start with `format: {FORMAT}`, with a space after each colon."
        raise InputError.at(root.span, f"expected keys and values, not {describe(root)}", hint)
    if not root:
        raise InputError.at(root.span, "the file is empty", f"It needs at least `format: {FORMAT}`.")
    if (found := _child(root, "format")) is None:
        return
    version = found[1]
    digits = version.removesuffix(".0").lstrip("0") if isinstance(version, Text) else ""
    if digits == str(FORMAT):
        return
    if digits.isdecimal():
        message = f"this file is in format {version}, which is newer than this wayside reads"
        raise InputError.at(version.span, message, f"Upgrade wayside, or write the file in format {FORMAT}.")
    raise InputError.at(version.span, f"{describe(version)} is not a format", f"Write `format: {FORMAT}`.")


def describe(value: object) -> str:
    """A value as a message names it."""
    if isinstance(value, dict):
        return "keys and values"
    if isinstance(value, list | tuple):
        return "a list"
    text = without_passwords(str(value))
    return f"`{text[:60]}{'...' * (len(text) > 60)}`" if text else "an empty value"


def plain_key(key: str) -> str:
    return key.lower().replace("-", "_").replace(" ", "_")


def _may_be_empty(spec: Any, null: Text) -> bool:
    """An empty section or description is as good as none. An empty number or flag is a slip."""
    if spec.default is None:
        return null != ""
    return spec.default_factory is not None or spec.default in ("", (), {}, [])


def _unknown_key(mapping: Mapping, key: Text, known: list[str]) -> Diagnostic:
    value = mapping[key]
    hint = nearest(key, known)
    if isinstance(value, Text) and value == "" and mapping.inline:
        if ":" in key:
            hint = f"Put a space after the colon: `{key.replace(':', ': ', 1)}`."
        elif key[:1].isdigit():
            hint = "A comma ends a value here. Write numbers with a decimal point and no separators."
        elif not hint or " " in key:
            hint = "A comma ends a value here. Put text that holds a comma in quotes."
    elif not hint and "&" in key.span.line_text:
        hint = f"To keep a key for its anchor alone, name it `x-{key}`."
    return Diagnostic(key.span, f"unknown key {describe(key)}", hint or f"The keys are {', '.join(known)}.")


def _child(node: Node, step: str | int) -> tuple[Text | None, Node] | None:
    if isinstance(node, Sequence) and isinstance(step, int) and step < len(node):
        return None, node[step]
    if isinstance(node, Mapping):
        wanted = plain_key(str(step))
        return next(((key, value) for key, value in node.items() if plain_key(key) == wanted), None)
    return None


def _locate(node: Node, path: Iterable[str | int]) -> tuple[Text | None, Node]:
    # Pydantic puts the names of a union's branches among the keys. They match nothing and are passed over.
    key = None
    for step in path:
        if step == "[key]" and key is not None:
            return key, key
        key, node = _child(node, step) or (key, node)
    return key, node


def _diagnostics(root: Node, error: ValidationError, earlier: list[Diagnostic]) -> Iterator[Diagnostic]:
    hints = {d.span: d.hint for d in earlier}
    places: set[Span] = set()
    for details in error.errors(include_url=False)[:MAX_MISTAKES]:
        cause = details.get("ctx", {}).get("error")
        owner = _locate(root, details["loc"])[1]
        # What follows from a misspelt key is not a second mistake.
        misspelt = [hints[k.span] for k in owner if k.span in hints] if isinstance(owner, Mapping) else []
        key, node = _locate(root, (*details["loc"], *getattr(cause, "at", ())))
        span = node.span if key is None or (isinstance(node, Text) and node) else key.span
        if details["type"] == "missing" and isinstance(wanted := details["loc"][-1], str):
            if nearest(wanted, [wanted]) not in misspelt:
                subject = "this" if key is None else f"`{key}`"
                yield Diagnostic(span, f"{subject} has no `{wanted}`", f"Add `{wanted}:` with its value.")
        elif span not in places and not (cause and misspelt):
            places.add(span)
            yield Diagnostic(span, *_wording(details, node))


def _wording(details: ErrorDetails, node: Node) -> tuple[str, str]:
    kind, context = details["type"], details.get("ctx", {})
    if cause := context.get("error"):
        return str(cause), getattr(cause, "hint", "")
    if kind in _EXPECTED:
        hint = "Write `name: value`, with no `-` or `[` before it." * isinstance(node, Sequence)
        return f"expected {_EXPECTED[kind]}, not {describe(node)}", hint
    if kind == "missing":
        return "this list is too short", f"Add item {int(details['loc'][-1]) + 1}."
    return f"{describe(node)} is not allowed here", details["msg"].replace("Input should", "It should") + "."
