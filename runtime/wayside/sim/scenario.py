"""The scenario file: steps, and what must follow. The railway adds its own keys."""

from __future__ import annotations

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from wayside.site.yaml.fields import (
    AnyCase,
    Boolean,
    Duration,
    Expression,
    Label,
    Several,
    String,
    between,
)
from wayside.site.yaml.reader import Document, Model, Problem
from wayside.text.durations import DAY, format_duration

#: Stands for a key that is not written, as in `mend: all`.
ANY = "*"

Time = Annotated[Duration, between(0, 366 * DAY, format_duration)]


def _all_as_any(value: Any) -> Any:
    return {ANY: ()} if isinstance(value, str) and value.lower() == "all" else value


def _row_as_list(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


def either(*json_types: str) -> WithJsonSchema:
    return WithJsonSchema({"type": list(json_types)})


Faults = dict[Label, Several[Label]]
Rows = Annotated[
    tuple[dict[Label, Several[Expression]], ...], BeforeValidator(_row_as_list), either("array", "object")
]


class Step(Model):
    """Waits, then acts, then checks. Each part is optional."""

    description: String = ""
    at: Time | None = Field(None, description="Wait until this time.")
    when: Expression | None = Field(None, description="Wait until this holds.")
    after: Time = Field(0, description="Then wait this long.")

    restart: Annotated[Literal["warm", "cold"], AnyCase] | None = Field(
        None, description="Restart the controller. A warm start keeps RETAIN variables."
    )
    set: dict[Label, Expression] = Field(default_factory=dict, description="Tag: value.")
    press: Several[Label] = Field((), description="Press these buttons or commands.")
    mend: Annotated[Faults, BeforeValidator(_all_as_any), either("string", "object")] = Field(
        default_factory=dict, description="End these faults, or `all`."
    )
    fault: Faults = Field(default_factory=dict, description="Start these faults, each as kind: target.")
    skip: Time = Field(0, description="No scan runs for this long.")

    expect: Several[Expression] = Field((), description="ST expressions that must hold.")
    within: Time | None = Field(None, description="They may take this long to hold.")
    not_before: Time | None = Field(None, description="They must not hold sooner.")
    for_: Time | None = Field(
        None, alias="for", description="The step, its presses and its faults last so long."
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.within is not None and not self.expect:
            raise Problem("`within` needs something to expect", "Add `expect:`.", "within")
        if self.not_before is not None and (self.within is None or self.within < self.not_before):
            raise Problem("`not_before` needs a `within` that is no shorter", "Add `within:`.", "not_before")
        if self.restart and self.for_ and self.expect:
            hint = "Put `expect` in a step of its own, after this one."
            raise Problem("nothing can be expected of a controller that is down", hint, "expect")
        return self


class Scenario(Document):
    """A wayside scenario: what happens in the field, and what must follow."""

    #: A scenario with none of these does nothing.
    eventful: ClassVar[tuple[str, ...]] = ("steps", "duration")

    description: String = ""
    covers: Several[String] = Field((), description="Labels of the requirements that it tests.")
    each: Rows = Field((), description="Rows of words. The file runs once for each, with <word> replaced.")
    field: Boolean = Field(True, description="Off leaves out the layout's models.")
    settle: Time | None = Field(None, description="How long the logic runs before time 0.")
    duration: Time = Field(0, description="The least length of the run.")
    start: dict[Label, Label] = Field(default_factory=dict, description="Equipment: the state it starts in.")
    attended: Boolean = Field(False, description="Whether the layout's simulated operators are at work.")
    strict: Boolean = Field(False, description="Whether the simulator's warnings are failures.")
    steps: tuple[Step, ...] = ()
    provokes: Several[Label] = Field((), description="Failures that it is meant to cause.")
