"""layout.yaml as any site may have it: the inputs at rest, and the panel. The railway adds its own keys."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, TypeVar

from pydantic import Field

from wayside.lang.provided import LayoutConstant
from wayside.lang.types import Scalar
from wayside.lang.values import parse_value
from wayside.registry import for_railway
from wayside.site.map.io_map import IoMap
from wayside.site.panel import Panel, panel_problems
from wayside.site.yaml.cross_checks import validate_and_check
from wayside.site.yaml.fields import Expression, Name
from wayside.site.yaml.reader import Document, fits
from wayside.site.yaml.tree import parse_yaml
from wayside.text.diagnostics import Diagnostic, InputError, Source, unknown

T = TypeVar("T")


class Layout(Document):
    """A wayside site's field and panel."""

    #: The keys without which nothing else in the file can be cross-checked.
    essential: ClassVar[tuple[str, ...]] = ()

    rest: dict[Name, Expression] = Field(default_factory=dict, description="Inputs' values at rest.")
    panel: Panel = Field(default_factory=Panel)


class LayoutChecks:
    """Whether a layout names only what its site has."""

    def __init__(self, layout: Layout, io_map: IoMap) -> None:
        self.layout, self.io_map = layout, io_map

    def against_map(self) -> Iterator[Diagnostic]:
        layout, io_map = self.layout, self.io_map
        for tag, value in layout.rest.items():
            yield from unknown("input", tag, io_map.inputs, layout.key_span("rest", tag))
            if tag in io_map.inputs:
                try:
                    parse_value(io_map.inputs[tag].type, value.text)
                except ValueError as error:
                    yield Diagnostic(value.span, str(error))

    def warnings(self) -> Iterator[Diagnostic]:
        """What is doubtful in a layout that has no errors."""
        return iter(())

    def against_logic(self, types: Mapping[str, Scalar]) -> Iterator[Diagnostic]:
        """`types` has each variable of the compiled logic."""
        return panel_problems(self.layout.panel, self.io_map, types)


class LayoutConstants:
    """What a layout provides to the logic. Only a railway's has anything."""

    def __init__(self, layout: Layout) -> None:
        pass

    def all(self) -> Sequence[LayoutConstant]:
        return ()


def for_layout(general: type[T], layout: Layout | None) -> type[T]:
    """The general class, or the railway's subclass of it if the layout describes a railway."""
    return general if layout is None or type(layout) is Layout else for_railway(general)


def layout_checks(layout: Layout, io_map: IoMap) -> LayoutChecks:
    return for_layout(LayoutChecks, layout)(layout, io_map)


def layout_warnings(layout: Layout | None, io_map: IoMap) -> tuple[Diagnostic, ...]:
    return tuple(layout_checks(layout, io_map).warnings()) if layout else ()


def read_layout(source: Source, io_map: IoMap | None) -> Layout:
    """Raises InputError. Its tags can be checked only against a map that is itself in order."""
    errors: list[Diagnostic] = []
    root = parse_yaml(source, errors)
    # A faulty file goes to the larger model too, so that a misspelt key is matched against every key.
    model = Layout if fits(root, Layout) else for_railway(Layout)
    layout = validate_and_check(
        root,
        model,
        lambda layout: () if io_map is None else layout_checks(layout, io_map).against_map(),
        errors,
        needs=model.essential,
    )
    if errors:
        raise InputError(errors)
    return layout
