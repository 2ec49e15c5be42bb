"""Formulas as a shared graph, simplified as they are built and written out as SMT-LIB text."""

from __future__ import annotations

import struct
from dataclasses import dataclass

BOOL, INT, FLOAT = "Bool", "Int", "Float64"

#: Stands for the step in a name, so that one text serves every step of an unrolling.
STEP = "@"


@dataclass(slots=True, eq=False)
class Term:
    """A constant (with a `value`), a variable or an application. Its `facts` hold in every real scan."""

    number: int
    sort: str
    head: str
    args: tuple[Term, ...] = ()
    value: bool | int | float | None = None
    facts: str = ""

    @property
    def name(self) -> str:
        return self.head if self.value is not None else f"t{self.number}{STEP}"

    @property
    def is_variable(self) -> bool:
        return not self.head

    @property
    def body(self) -> str:
        return f"({' '.join([self.head, *[arg.name for arg in self.args]])})"

    def definition(self) -> str:
        return f"(define-fun {self.name} () {self.sort} {self.body}){self._asserted_facts()}"

    def declaration(self) -> str:
        """As a variable, whatever it is made of."""
        return f"(declare-const {self.name} {self.sort}){self._asserted_facts()}"

    def _asserted_facts(self) -> str:
        return f"(assert {self.facts.replace('?', self.name)})" if self.facts else ""


def literal(value: bool | int | float) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, int):
        return str(value) if value >= 0 else f"(- {-value})"
    return f"((_ to_fp 11 53) #x{struct.pack('>d', value).hex()})"


class Terms:
    """Makes terms. Two that are written alike are one object."""

    def __init__(self) -> None:
        self.count = 0
        self._made: dict[object, Term] = {}
        self.true, self.false = (self._new(BOOL, literal(it), (), it) for it in (True, False))

    def constant(self, value: bool | int | float) -> Term:
        if isinstance(value, bool):
            return self.true if value else self.false
        text = literal(value)
        if text not in self._made:
            sort = INT if isinstance(value, int) else FLOAT
            self._made[text] = self._new(sort, text, (), value)
        return self._made[text]

    def variable(self, sort: str, facts: str = "") -> Term:
        """In `facts`, `?` stands for the variable."""
        term = self._new(sort, "", (), None)
        term.facts = facts
        return term

    def apply(self, sort: str, head: str, *args: Term) -> Term:
        key = (head, *args)
        if key not in self._made:
            self._made[key] = self._new(sort, head, args, None)
        return self._made[key]

    def unknown(self, sort: str, key: object, facts: str = "") -> Term:
        """A value that is not modelled. All that is kept is that the same `key` gives the same value."""
        if ("unknown", key) not in self._made:
            self._made["unknown", key] = self.variable(sort, facts)
        return self._made["unknown", key]

    def not_(self, term: Term) -> Term:
        if term.value is not None:
            return self.false if term.value else self.true
        return term.args[0] if term.head == "not" else self.apply(BOOL, "not", term)

    def and_(self, *terms: Term) -> Term:
        return self._connect("and", terms, self.false)

    def or_(self, *terms: Term) -> Term:
        return self._connect("or", terms, self.true)

    def ite(self, condition: Term, yes: Term, no: Term) -> Term:
        if condition.value is not None or yes is no:
            return no if condition is self.false else yes
        if yes.sort == BOOL and yes.value is not None:
            return self.or_(condition, no) if yes.value else self.and_(self.not_(condition), no)
        if no.sort == BOOL and no.value is not None:
            return self.ite(self.not_(condition), no, yes)
        return self.apply(yes.sort, "ite", condition, yes, no)

    def _connect(self, head: str, terms: tuple[Term, ...], decisive: Term) -> Term:
        if decisive in terms:
            return decisive
        kept = list({term: None for term in terms if term.value is None})
        return self.apply(BOOL, head, *kept) if len(kept) > 1 else kept[0] if kept else self.not_(decisive)

    def _new(self, sort: str, head: str, args: tuple[Term, ...], value: bool | int | float | None) -> Term:
        self.count += 1
        return Term(self.count, sort, head, args, value)
