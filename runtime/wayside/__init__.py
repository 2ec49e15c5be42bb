"""wayside: a soft PLC for Linux. The names here are its whole public Python interface."""

from typing import TYPE_CHECKING, Any

from wayside.text.diagnostics import InputError

if TYPE_CHECKING:
    from wayside.engine.controller import Controller

__all__ = ["Controller", "InputError"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that `wayside --help` and the scan process do not load the compiler.
    if name == "Controller":
        from wayside.engine.controller import Controller

        return Controller
    raise AttributeError(f"module 'wayside' has no attribute {name!r}")
