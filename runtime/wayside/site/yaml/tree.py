"""YAML text to a tree that remembers where everything was written.

Every scalar stays text, so that `no` is a name and `010` is ten: what a value means is for its field to say.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress
from typing import Any

import yaml

from wayside.text.diagnostics import Diagnostic, InputError, Source, Span, nearest

MAX_DEPTH = 32
MAX_VALUES = 500_000
MAX_CHARACTERS = 32_000_000
MAX_MISTAKES = 1000

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_CONTROL = re.compile("[\x00-\x08\x0b\x0e-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]")
_ODD_BREAKS = re.compile("[\x0c\x85\u2028\u2029]")
# YAML reserves a leading %, which is how every located address begins.
_LOCATED = re.compile("%(?=[IQMiqm])")
# Word processors and mail programs turn quotes into these.
_CURLY_QUOTED = re.compile(
    "[\\u201c\\u201e][^\\u201c-\\u201e]*[\\u201c\\u201d]|\\u2018[^\\u2018\\u2019]*\\u2019"
)
_PERCENT = "\U0010fffd"
_TOO_DEEP = f"nesting is deeper than the limit of {MAX_DEPTH}", "Check the brackets."
_UNQUOTED = re.compile(r"-?\w(?:[\w ./()+=;'-]*[\w./)])?")
_RESOLVER = yaml.resolver.Resolver()
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{t}" for t in ("str", "int", "float", "bool", "map", "seq"))}


class Text(str):
    """A scalar. `style` is its opening quote or block mark, and is empty for plain text."""

    span: Span
    style: str
    last_line: int

    @property
    def is_null(self) -> bool:
        return not self.style and self.lower() in ("", "~", "null")


class Sequence(list["Node"]):
    span: Span


class Mapping(dict[Text, "Node"]):
    """No two keys are the same but for letter case. `inline` is true between `{` and `}`."""

    span: Span
    inline: bool = False


Node = Text | Sequence | Mapping


def text_at(value: str, span: Span, style: str = "") -> Text:
    text = Text(value)
    text.span, text.style, text.last_line = span, style, span.line
    return text


def mapping_at(span: Span) -> Mapping:
    mapping = Mapping()
    mapping.span = span
    return mapping


def yaml_scalar(text: str, as_text: bool = True) -> str:
    """`text` as YAML that is valid anywhere on a line, in quotes only if it needs them.

    With `as_text`, so does what another YAML reader would take for a number or a flag.
    """
    kind = _RESOLVER.resolve(yaml.ScalarNode, text, (True, False)).rpartition(":")[2]  # type: ignore[no-untyped-call]
    if _UNQUOTED.fullmatch(text) and text.lower() != "null" and (kind == "str" or not as_text):
        return str(text)
    return yaml.safe_dump(str(text), default_style='"', allow_unicode=True, width=2**30).rstrip("\n")


def stop_at_flood(errors: list[Diagnostic]) -> None:
    """Raise InputError if a file has so many mistakes that it is probably not the kind of file expected."""
    if len(errors) > MAX_MISTAKES:
        message = f"reading stopped here, after {MAX_MISTAKES} mistakes"
        last = Diagnostic(errors[MAX_MISTAKES].span, message, "Is this the right file?")
        raise InputError([*errors[:MAX_MISTAKES], last])


def parse_yaml(source: Source, errors: list[Diagnostic]) -> Node:
    """The file's one document, with aliases and merges resolved.

    A mistake that reading can get past, such as a duplicate key, is added to `errors`. Any other raises
    InputError, along with those before it.
    """
    if control := _CONTROL.search(source.text):
        lines = source.text[: control.start()].split("\n")
        raise InputError.at(
            source.span(len(lines), len(lines[-1]) + 1),
            f"there is a control character here (U+{ord(control[0]):04X})",
            "Delete it.",
        )
    builder = _Builder(source, errors)
    try:
        return builder.document()
    except yaml.MarkedYAMLError as error:
        raise InputError([*errors, _syntax_error(source, error)]) from None
    except (yaml.YAMLError, ValueError, OverflowError):
        problem = Diagnostic(source.span(), "this is not valid YAML", "Look for a bad escape in quoted text.")
        raise InputError([*errors, problem]) from None


def salvage_keys(source: Source, wanted: Collection[str]) -> Mapping:
    """Of a file that is not valid YAML, each of these top-level keys whose own lines are."""
    found = mapping_at(source.span())
    for key in wanted:
        # The mistake may be that this key, or another that is wanted, is indented.
        block = rf"{key} *:.*(?:\n(?! +(?:{'|'.join(wanted)}) *:)(?:[ #-].*)?)*"
        if own := re.search(f"(?mi)^{block}", source.text) or re.search(f"(?mi)^ +{block}", source.text):
            lines = ("\n" * source.text.count("\n", 0, own.start()) + own[0]).split("\n")
            # The mistake may be a later line that only seems to belong to this key.
            for text in ("\n".join(lines), "\n".join(lines[: len(lines) - own[0].count("\n")])):
                with suppress(InputError):
                    if isinstance(root := parse_yaml(Source(source.name, text), []), Mapping):
                        found.update(root)
                        break
    return found


class _Builder:
    """Builds the tree from the parser's events, and counts what it would come to with aliases written out."""

    def __init__(self, source: Source, errors: list[Diagnostic]) -> None:
        self.source, self.errors = source, errors
        self.next_event: Any = _LOADER(_LOCATED.sub(_PERCENT, _ODD_BREAKS.sub(" ", source.text))).get_event
        self.anchors: dict[str, tuple[Node, int, int, int]] = {}
        self.values = self.characters = self.deepest = 0

    def document(self) -> Node:
        root: Node | None = None
        while not isinstance(event := self.next_event(), yaml.StreamEndEvent):
            if isinstance(event, yaml.NodeEvent):
                node = self.node(event, 0)
                if isinstance(node, Text) and node.is_null:
                    continue
                if root is not None:
                    raise self.refuse(node.span, "a second document starts here", "Remove the `---` above.")
                root = node
        return mapping_at(self.source.span()) if root is None else root

    def node(self, event: Any, depth: int) -> Node:
        start, end = event.start_mark, event.end_mark
        length = max(1, end.column - start.column) if end.line == start.line else 1
        span = Span(self.source, start.line + 1, start.column + 1, length)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), span, depth)
        if event.tag not in _PLAIN_TAGS:
            self.errors.append(
                Diagnostic(span, "YAML tags are not supported", "Put text that starts with `!` in quotes.")
            )
        values, characters, outer = self.values, self.characters, self.deepest
        self.deepest = 0
        node: Node
        if isinstance(event, yaml.ScalarEvent):
            self.count(span, 1, len(event.value), depth)
            node = text_at(event.value.replace(_PERCENT, "%"), span, event.style or "")
            if not event.style and _CURLY_QUOTED.fullmatch(node):
                node = text_at(node[1:-1], span, '"')
            node.last_line = end.line + (end.column > 0)
        else:
            self.count(span, 1, 0, depth)
            if isinstance(event, yaml.SequenceStartEvent):
                node = self.sequence(span, depth + 1)
            else:
                node = self.mapping(span, depth + 1)
                node.inline = bool(event.flow_style)
        if event.anchor:
            size = (self.values - values, self.characters - characters, self.deepest - depth)
            self.anchors[event.anchor] = (node, *size)
        self.deepest = max(outer, self.deepest)
        return node

    def alias(self, name: str, span: Span, depth: int) -> Node:
        if name not in self.anchors:
            hint = nearest(name, self.anchors, f"Write `&{name}` on a value that ends before this one.")
            raise self.refuse(span, f"there is no anchor `&{name}` above this alias", hint)
        node, values, characters, height = self.anchors[name]
        self.count(span, values, characters, depth + height)
        return node

    def count(self, span: Span, values: int, characters: int, depth: int) -> None:
        stop_at_flood(self.errors)
        self.values += values
        self.characters += characters
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self.refuse(span, *_TOO_DEEP)
        if self.values > MAX_VALUES or self.characters > MAX_CHARACTERS:
            limit = f"{MAX_VALUES:,} values" if self.values > MAX_VALUES else f"{MAX_CHARACTERS:,} characters"
            message = f"with its aliases written out, the file passes the limit of {limit}"
            raise self.refuse(span, message, "Look for aliases of aliases, or split the site.")

    def sequence(self, span: Span, depth: int) -> Sequence:
        items = Sequence()
        items.span = span
        while not isinstance(event := self.next_event(), yaml.SequenceEndEvent):
            items.append(self.node(event, depth))
        return items

    def mapping(self, span: Span, depth: int) -> Mapping:
        mapping, merged = mapping_at(span), list[Node]()
        seen: dict[str, Text] = {}
        while not isinstance(event := self.next_event(), yaml.MappingEndEvent):
            key, value = self.node(event, depth), self.node(self.next_event(), depth)
            if not isinstance(key, Text):
                self.errors.append(Diagnostic(key.span, "a key must be a name", "Check the brackets."))
            elif key == "<<" and not key.style:
                merged += value if isinstance(value, Sequence) else [value]
            elif (first := seen.setdefault(key.lower(), key)) in mapping:
                case = "" if first == key else " Letter case does not make a name different."
                hint = f"It is first given on line {first.span.line}. Rename or remove one.{case}"
                self.errors.append(Diagnostic(key.span, f"duplicate key `{key}`", hint))
            else:
                mapping[key] = value
        for other in merged:
            if not isinstance(other, Mapping):
                hint = "Write `<<: *name`, where `&name` marks a set of keys."
                self.errors.append(Diagnostic(other.span, "only keys and values can be merged", hint))
                continue
            for key, value in other.items():
                if key.lower() not in seen:
                    seen[key.lower()] = key
                    mapping[key] = value
        return mapping

    def refuse(self, span: Span, message: str, hint: str) -> InputError:
        return InputError([*self.errors, Diagnostic(span, message, hint)])


def _syntax_error(source: Source, error: yaml.MarkedYAMLError) -> Diagnostic:
    problem, context = error.problem or "", error.context or ""
    mark = error.problem_mark
    # A bracket or quote that is never closed is noticed lines later. Its start is the place to look.
    opened = error.context_mark
    if opened and mark and opened.line < mark.line and re.search("flow|quoted|simple key", context):
        mark = opened
    span = source.span(mark.line + 1, mark.column + 1) if mark else source.span()
    line = span.line_text
    if "nesting depth" in problem:
        return Diagnostic(span, *_TOO_DEEP)
    if "\t" in line[: len(line) - len(line.lstrip())] or "tab character" in problem:
        return Diagnostic(span, "this line is indented with a tab", "YAML needs spaces for indentation.")
    if re.match("<{7}|={7}|>{7}", line):
        return Diagnostic(span, "this is a merge conflict marker", "Resolve the conflict.")
    if line.startswith("```"):
        return Diagnostic(span, "this is a Markdown fence", "Delete this line and the one that closes it.")
    if "quoted" in context:
        hint = "Close the quote. In double quotes a backslash starts an escape; in single quotes it does not."
    elif "flow" in context:
        hint = "Close each `{` and `[`, put commas between items, and quote text that holds `,`, `[` or `: `."
    elif "simple key" in context:
        hint = "Write `key: value`, with a space after the colon."
    elif "mapping values" in problem:
        hint = "Check the indentation and the colon on the line above, and quote text that holds `: `."
    elif "block" in context:
        hint = "Line this up with the keys or items that it belongs with."
    else:
        hint = "Put text that starts with a punctuation mark in quotes."
    return Diagnostic(span, f"this is not valid YAML: {problem}", hint)
