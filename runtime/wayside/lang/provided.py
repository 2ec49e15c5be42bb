"""Constants that a site's layout provides to its logic, which names them like `LAYOUT.t1.top_mph`."""

from __future__ import annotations

from dataclasses import dataclass

from wayside.text.diagnostics import Diagnostic

#: The first word of each one's name. Anything of the site's own that has this name hides them.
ROOT = "layout"


@dataclass(frozen=True, slots=True)
class LayoutConstant:
    """`name` is what follows `LAYOUT.`, in lower case. `type` and `value` are ST, and hold no user's text.

    With `inputs`, it is no constant but an array whose first elements are those inputs. With a `mistake`,
    the layout cannot give it a value, which is an error only in a site whose logic names it.
    """

    name: str
    type: str
    value: str = ""
    inputs: tuple[str, ...] = ()
    mistake: Diagnostic | None = None

    @property
    def shown_value(self) -> str:
        return self.value or f"[{', '.join(self.inputs)}]"


@dataclass(frozen=True, slots=True)
class Provided:
    """The compiler is given only the `constants` that count in the checksum. `names` has all, for hints."""

    constants: tuple[LayoutConstant, ...] = ()
    names: tuple[str, ...] = ()

    @property
    def text(self) -> str:
        """Differs if the name, type or value of any constant does."""
        return "".join(f"{it.name} : {it.type} := {it.shown_value};\n" for it in self.constants)


NOTHING = Provided()
