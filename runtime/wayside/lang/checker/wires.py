"""The types of the variables that stand for wires in a diagram, which nobody declares.

Each value is checked on trial, with an untyped 0 for every wire whose type is still open. That settles all
but those that are made of literals or of feedback alone. They take the type of where they go.
"""

from __future__ import annotations

from collections.abc import Mapping

from wayside.lang import syntax
from wayside.lang.checker.calls import Checker
from wayside.lang.checker.layout import Array, Place, Record, Type
from wayside.lang.checker.scope import Declared, Lazy, Scope, Unit
from wayside.lang.report import Mistake, Report
from wayside.lang.typerules import ANY_INT, ANY_REAL, NUMBERS, base
from wayside.lang.types import LINT, LREAL, Kind, Raw, Scalar
from wayside.lang.xml.graph import sources_first


def infer_types(scope: Scope, wires: Mapping[str, syntax.Inferred]) -> dict[int, Declared]:
    """By the id() of each specification. A mistake in a value is reported when the body is checked."""
    trial, open_ = _TypeTrial(scope, wires), _sources_first(wires)
    while open_:
        before = len(open_)
        for by_use, order in ((False, list(open_)), (True, list(reversed(open_)))):
            for key in order if len(open_) == before else ():
                if type := trial.settled(open_[key], by_use):
                    trial.know(key, type)
                    del open_[key]
        if len(open_) == before:
            for key in open_:
                trial.know(key, LREAL if trial.type_of(open_[key].value) is ANY_REAL else LINT)
            break
    return {id(spec): (trial.known[key], _defaults(trial.known[key])) for key, spec in wires.items()}


def _sources_first(wires: Mapping[str, syntax.Inferred]) -> dict[str, syntax.Inferred]:
    """So that one pass settles a chain, in whichever order it runs."""
    keys = list(wires)
    place = {key: n for n, key in enumerate(keys)}
    sources = {
        n: [
            place[it.key]
            for it in syntax.walk(wires[key].value)
            if isinstance(it, syntax.Name) and it.key in place
        ]
        for key, n in place.items()
    }
    return {keys[n]: wires[keys[n]] for n in sources_first(sources, sources)}


class _TypeTrial:
    def __init__(self, scope: Scope, wires: Mapping[str, syntax.Inferred]) -> None:
        self.known: dict[str, Type] = {}
        self._scope = scope.inner()
        self._scope.variables = dict(scope.variables)
        self._names = {key: syntax.Name(key, spec.value.span) for key, spec in wires.items()}
        for key in wires:
            self._stand_in(key, Place(0, ANY_INT, values=(0,)))

    def know(self, key: str, type: Type) -> None:
        self.known[key] = type = base(type) if isinstance(type, Scalar) else type
        self._stand_in(key, Place(0, type))

    def settled(self, wire: syntax.Inferred, by_use: bool) -> Type | None:
        own = self.type_of(wire.value)
        if own and own is not ANY_INT and own is not ANY_REAL:
            return own
        kinds = (Kind.REAL,) if own is ANY_REAL else (*NUMBERS, Kind.BOOL, Kind.ENUM) if own else tuple(Kind)
        uses = map(self.type_of, wire.uses if by_use else ())
        typed = (it for it in uses if isinstance(it, Scalar) and it is not ANY_INT and it is not ANY_REAL)
        return next((type for type in typed if type.kind in kinds), None)

    def type_of(self, value: syntax.Expression) -> Type | None:
        self._scope.report = Report()
        try:
            return self._of_function(value) or Checker(self._scope).operand(value).type
        except Mistake:
            return None

    def _of_function(self, value: syntax.Expression) -> Type | None:
        """That of the result or a parameter of one of the site's functions, whatever it is given."""
        name = value.callee if isinstance(value, syntax.Call) else getattr(value, "base", None)
        unit = self._scope.definition(name.key) if isinstance(name, syntax.Name) else None
        if not isinstance(unit, Unit) or unit.pou.kind != "FUNCTION":
            return None
        interface = unit.interface.get(value.span)
        if not isinstance(value, syntax.Member):
            return interface.result.type if interface.result else None
        parameter = interface.parameters.get(value.name.key)
        return parameter.place.type if parameter else None

    def _stand_in(self, key: str, place: Place) -> None:
        self._scope.variables[key] = Lazy(self._names[key], self._scope.report, lambda: place)


def _defaults(type: Type) -> tuple[Raw, ...]:
    if isinstance(type, Array):
        return _defaults(type.element) * type.count
    return type.initial if isinstance(type, Record) else (type.default,)
