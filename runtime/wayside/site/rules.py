"""rules.yaml: safety rules, each brought to the one form "premise implies claim"."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Self

from pydantic import Field, model_validator

from wayside.registry import for_railway
from wayside.site.layout import Layout
from wayside.site.priority import Priority
from wayside.site.yaml.fields import AnyCase, Boolean, Duration, Expression, Name, Several, String
from wayside.site.yaml.reader import Document, EachApart, Model, Problem, fits, validate
from wayside.site.yaml.tree import parse_yaml
from wayside.text.diagnostics import Diagnostic, Snippet, Source, Span

_FORMS = (("always",), ("when", "then", "within"), ("only", "after", "for_"))
_NO_FAULT = "Lets a proof leave out logic faults that it cannot rule out."
_NO_REASON = ("", "true", "yes", "on", "1", "false", "no", "off", "0")
_HINT = "A rule is `always`, or `when` and `then` (with `within`), or `only` and `after` (with `for`)."


@dataclass(frozen=True)
class Rule:
    """Once `premise` has held for `premise_held`, `claim` has held for `claim_held`.

    `assume` states facts about the field, the file's and the rule's own, which the prover alone relies on.
    `across_devices` is the engineer's reason why the rule may name outputs of several devices.
    `priority` is that of its alarm, and is None unless the file gives one.
    """

    name: str
    span: Span
    description: str
    premise: Snippet | None
    premise_held: int
    claim: Snippet
    claim_held: int
    assume: tuple[Snippet, ...] = ()
    assume_no_fault: bool = False
    across_devices: str = ""
    priority: Priority | None = None


@dataclass(frozen=True)
class FieldRule(Rule):
    """A rule whose premise is a state of the layout's field, which the logic cannot see.

    So it is judged only where that field is modelled: in a proof and in the simulator.
    """

    def problems(self, layout: Layout | None) -> Iterator[Diagnostic]:
        """What it names that the layout lacks."""
        return iter(())


class RuleEntry(Model):
    """A rule: `always`, or `when`, `within` and `then`, or `only`, `after` and `for`."""

    description: String = ""
    always: Expression | None = Field(None, description="True after every scan.")
    when: Expression | None = Field(None, description="Once this has held for `within`, `then` holds.")
    within: Duration = 0
    then: Expression | None = None
    only: Expression | None = Field(None, description="True only once `after` has held for `for`.")
    after: Expression | None = None
    for_: Duration = Field(0, alias="for")
    assume: Several[Expression] = Field((), description="Facts about the field that a proof may rely on.")
    assume_no_fault: Boolean = Field(False, description=_NO_FAULT)
    across_devices: String = Field(
        "", description="Why it is acceptable that this rule's outputs are on several devices."
    )
    priority: Annotated[Priority, AnyCase] | None = Field(
        None, description="The priority of the alarm that it raises when it is broken."
    )

    @model_validator(mode="after")
    def _gives_a_reason(self) -> Self:
        if "across_devices" in self.model_fields_set and self.across_devices.strip().lower() in _NO_REASON:
            hint = "Say in a sentence why no harm comes when one device is written and another is not."
            raise Problem("`across_devices` needs a reason", hint, "across_devices")
        return self

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        self._check_form()
        return self

    def _check_form(self) -> None:
        given = self.model_fields_set
        forms = [form for form in _FORMS if given.intersection(form)]
        if not forms:
            raise Problem("this rule says nothing", _HINT)
        first, *others = (next(key for key in form if key in given).rstrip("_") for form in forms)
        if others:
            raise Problem(f"`{others[0]}` does not go with `{first}`", _HINT, others[0])
        for key in forms[0][:2]:
            if key not in given:
                raise Problem(f"this rule has `{first}` but no `{key}`", _HINT)

    def completed(self, rule: Rule) -> Rule:
        """`rule` has all that the keys above say. A subclass adds what its own keys do."""
        return rule


class RulesFile(Document):
    """A wayside site's safety rules."""

    assume: Several[Expression] = Field((), description="Facts about the field that every proof may rely on.")
    assume_no_fault: Boolean = Field(False, description=_NO_FAULT)
    priority: Annotated[Priority, AnyCase] | None = Field(
        None, description="The priority of the alarm of each rule that gives none. Medium by default."
    )
    rules: Annotated[dict[Name, RuleEntry], EachApart] = Field(default_factory=dict)


def read_rules(source: Source, errors: list[Diagnostic]) -> tuple[Rule, ...]:
    """The sound rules. The mistakes of the others go to `errors`. Raises InputError if none is read."""
    root = parse_yaml(source, errors)
    # A faulty file goes to the larger model too, so that a misspelt key is matched against every key.
    model = RulesFile if fits(root, RulesFile) else for_railway(RulesFile)
    file = validate(root, model, errors, keep_going=True)
    spans = file.written("rules")
    rules = []
    for name, entry in file.rules.items():
        premise, claim = entry.when or entry.only, entry.always or entry.then or entry.after
        assert claim
        rule = Rule(
            name=name,
            span=spans[name],
            description=entry.description,
            premise=premise,
            premise_held=entry.within,
            claim=claim,
            claim_held=entry.for_,
            assume=file.assume + entry.assume,
            assume_no_fault=file.assume_no_fault or entry.assume_no_fault,
            across_devices=entry.across_devices,
            priority=entry.priority or file.priority,
        )
        rules.append(entry.completed(rule))
    return tuple(rules)
