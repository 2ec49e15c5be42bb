"""Gives each constant that the layout provides its place."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from wayside.lang import syntax
from wayside.lang.checker.declarations import declared
from wayside.lang.checker.expressions import read
from wayside.lang.checker.globals import Globals
from wayside.lang.checker.layout import Place
from wayside.lang.checker.scope import Lazy, Scope
from wayside.lang.front_ends import parse_logic
from wayside.lang.ir import Const, Role
from wayside.lang.provided import ROOT, LayoutConstant, Provided
from wayside.lang.report import Mistake
from wayside.lang.types import BOOL
from wayside.text.diagnostics import InputError, Source, Span, nearest


class LayoutNames:
    """Types are the library's, whatever types the site declares."""

    def __init__(self, library: Scope, globals_: Globals, provided: Provided) -> None:
        self._library, self._globals, self._names = library, globals_, provided.names
        self._constants = {constant.name: constant for constant in provided.constants}
        self._places: dict[str, Lazy[Place]] = {}

    def find(self, path: list[str], span: Span) -> Place | None:
        """What `LAYOUT.` and `path` name, or None if that is a member of a constant."""
        name = ".".join(path)
        if constant := self._constants.get(name):
            if name not in self._places:
                named = syntax.Name(f"{ROOT}.{name}", span)
                self._places[name] = Lazy(named, self._library.report, partial(self._place, constant, named))
            return self._places[name].get(span)
        if any(".".join(path[:length]) in self._constants for length in range(len(path))):
            return None
        raise self._unknown(name, span)

    def _place(self, constant: LayoutConstant, name: syntax.Name) -> Place:
        if mistake := constant.mistake:
            # At once, since each use of a constant without a value would seem another mistake.
            hint = f"{mistake.hint} The logic needs this for `LAYOUT.{constant.name}`, at {name.span}."
            raise InputError([replace(mistake, hint=hint)])
        initial = f" := {constant.value}" if constant.value else ""
        text = Source("layout", f"VAR_GLOBAL it : {constant.type}{initial}; END_VAR")
        type, values = declared(self._library, parse_logic(text, self._library.report).globals[0])
        memory = self._library.memory
        if constant.value:
            slot = memory.allocate(name, (type, values), Role.GLOBAL, constant=True)
            return Place(slot, type, (), "a constant", values)
        inputs = [read(self._globals.points[tag][1]) for tag in constant.inputs]
        elements = [it for it in inputs if not isinstance(it, Place)]
        elements += [Const(value, BOOL) for value in values[len(inputs) :]]
        slot = memory.allocate(name, (type, values), Role.TEMP)
        return Place(slot, type, fixed="a list of inputs", elements=tuple(elements))

    def _unknown(self, name: str, span: Span) -> Mistake:
        if name in self._names:
            hint = "Give it to a constant in the logic, and name that here."
            return Mistake(span, f"`LAYOUT.{name}` cannot be named outside the logic", hint)
        if members := [it for it in self._names if it.startswith(f"{name}.")]:
            return Mistake(
                span, f"`LAYOUT.{name}` is not a value", f"Name a member, like `LAYOUT.{members[0]}`."
            )
        listed = "`wayside check --layout` lists all that it provides."
        hint = nearest(f"LAYOUT.{name}", (f"LAYOUT.{it}" for it in self._names))
        hint = f"{hint} {listed}".strip() if self._names else "This site has no layout.yaml with tracks."
        return Mistake(span, f"the layout does not provide `LAYOUT.{name}`", hint)
