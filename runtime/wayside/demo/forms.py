"""An action of the demo's panel, and the form that asks for its details, as plain data."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

Answers = Mapping[str, str]


@dataclass(frozen=True)
class Action:
    """`perform` takes an answer for each field, says what it did, and raises ValueError to refuse."""

    id: str
    group: str
    label: str
    fields: tuple[dict[str, Any], ...]
    perform: Callable[[Answers], str]

    def described(self) -> dict[str, Any]:
        return {"id": self.id, "group": self.group, "label": self.label, "fields": list(self.fields)}

    def __call__(self, given: Answers) -> str:
        answers = {}
        for field in self.fields:
            name, choices = field["name"], field.get("choices")
            answers[name] = str(given.get(name, choices[0] if choices else field["default"]))
            if choices and answers[name] not in choices:
                raise ValueError(f"`{answers[name][:60]}` is not a choice for {field['label'].lower()}")
        return self.perform(answers)


def choice_field(name: str, label: str, choices: list[str]) -> dict[str, Any]:
    return {"name": name, "label": label, "choices": choices}


def number_field(name: str, label: str, default: float, unit: str) -> dict[str, Any]:
    return {"name": name, "label": label, "default": default, "unit": unit}


def read_number(answers: Answers, name: str, low: int, high: int) -> float:
    try:
        number = float(answers[name])
    except ValueError:
        number = math.nan
    if not low <= number <= high:
        raise ValueError(f"{name} must be a number from {low} to {high}")
    return number
