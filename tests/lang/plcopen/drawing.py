"""Writes PLCopen XML as OpenPLC Editor does, from a few lines of Python.

    page = Page()
    page.coil("motor", page.contact("stop", page.contact("start"), page.contact("motor"), negated=True))
    text = project(pou("main", "start, stop, motor : BOOL", page))

Each method takes the elements that feed the new one. With none, a contact hangs on the left rail. An element
stands to the right of the first that feeds it, or else on a new row, unless `at` places it.
"""

import re
from dataclasses import dataclass, replace
from xml.sax.saxutils import escape, quoteattr

import pytest

from wayside import Controller, InputError
from wayside.engine.build import check_logic
from wayside.site import load_site

ELEMENTARY = {
    "BOOL",
    "SINT",
    "INT",
    "DINT",
    "LINT",
    "UINT",
    "UDINT",
    "WORD",
    "DWORD",
    "REAL",
    "LREAL",
    "TIME",
}
CODESYS = 'productName="CODESYS"'


@dataclass(frozen=True)
class End:
    """An output to wire from. `block["Q"]` is one of a block's."""

    id: int
    at: tuple = (0, 0)
    pin: str = ""

    def __getitem__(self, pin):
        return replace(self, pin=pin)


def attributes(**given):
    words = {key: str(it).lower() if isinstance(it, bool) else str(it) for key, it in given.items()}
    return "".join(f" {key}={quoteattr(word)}" for key, word in words.items())


def wires(*ends):
    pins = (attributes(refLocalId=it.id, **({"formalParameter": it.pin} if it.pin else {})) for it in ends)
    return f"<connectionPointIn>{''.join(f'<connection{pin}/>' for pin in pins)}</connectionPointIn>"


class Page:
    """An LD or FBD body. `elements` is their XML, in the order of the file."""

    def __init__(self, language="LD"):
        self.language, self.elements, self._rows = language, [], 0
        if language == "LD":
            self.rail = self.add("leftPowerRail", "<connectionPointOut/>", at=(0, 0))

    def __str__(self):
        return f"<{self.language}>\n" + "\n".join(self.elements) + f"\n</{self.language}>"

    def later(self, ahead=1):
        """An element that has yet to be added, for a wire that loops back."""
        return End(len(self.elements) + ahead)

    def add(self, tag, inside="", after=(), at=None, **given):
        placed = next((it for it in after if it.at != (0, 0)), None)
        self._rows += not at and not placed
        x, y = at = at or ((placed.at[0] + 120, placed.at[1]) if placed else (60, self._rows * 60))
        end = End(len(self.elements) + 1, at)
        head = f'<{tag}{attributes(localId=end.id, width=20, height=20, **given)}><position x="{x}" y="{y}"/>'
        self.elements.append(f"{head}{inside}</{tag}>")
        return end

    def contact(self, variable, *ends, **given):
        inside = f"{wires(*ends or [self.rail])}<connectionPointOut/><variable>{escape(variable)}</variable>"
        return self.add("contact", inside, ends, **given)

    def coil(self, variable, *ends, **given):
        inside = f"{wires(*ends)}<connectionPointOut/><variable>{escape(variable)}</variable>"
        return self.add("coil", inside, ends, **given)

    def read(self, expression, **given):
        return self.add(
            "inVariable", f"<connectionPointOut/><expression>{escape(expression)}</expression>", **given
        )

    def write(self, expression, *ends, tag="outVariable", **given):
        return self.add(tag, f"{wires(*ends)}<expression>{escape(expression)}</expression>", ends, **given)

    def wired(self, tag, *ends, **given):
        """A connector, a jump or a return."""
        return self.add(tag, wires(*ends), ends, **given)

    def block(self, type, inputs, outputs="OUT", instance="", pins=None, **given):
        """An input is an End, a list of them, or an expression. `pins` has more attributes for some pins."""
        fed = {
            pin: [self.read(it)] if isinstance(it, str) else it if isinstance(it, list) else [it]
            for pin, it in inputs.items()
        }

        def variable(pin, inside):
            return (
                f"<variable{attributes(formalParameter=pin, **(pins or {}).get(pin, {}))}>{inside}</variable>"
            )

        ins = "".join(variable(pin, wires(*ends)) for pin, ends in fed.items())
        outs = "".join(variable(pin, "<connectionPointOut/>") for pin in outputs.split())
        inside = f"<inputVariables>{ins}</inputVariables><outputVariables>{outs}</outputVariables>"
        named = {"typeName": type} | ({"instanceName": instance} if instance else {})
        after = [end for ends in fed.values() for end in ends]
        return self.add("block", inside, after, **named, **given)[outputs.split()[-1] if outputs else ""]


def st(text):
    return f"<ST><xhtml:p><![CDATA[{text}]]></xhtml:p></ST>"


def type_of(name):
    return (
        f"<{name}/>"
        if name in ELEMENTARY
        else "<string/>"
        if name == "STRING"
        else f'<derived name="{name}"/>'
    )


def variables(text, section="localVars", **given):
    """From declarations such as `a, b : BOOL; lamp AT %QX0.0 : BOOL := TRUE`."""
    found = []
    for declaration in filter(str.strip, text.split(";")):
        declared, _, value = declaration.partition(":=")
        names, _, type = declared.partition(":")
        initial = f"<initialValue><simpleValue{attributes(value=value.strip())}/></initialValue>" * bool(
            value
        )
        for each in names.split(","):
            name, _, address = each.strip().partition(" AT ")
            head = attributes(name=name, **({"address": address} if address else {}))
            found.append(f"<variable{head}><type>{type_of(type.strip())}</type>{initial}</variable>")
    return f"<{section}{attributes(**given)}>\n" + "\n".join(found) + f"\n</{section}>"


def pou(name, local, body, kind="program", interface="", parts=""):
    """`interface` is more XML for the <interface>, and `parts` is its <actions> and <transitions>."""
    declared = f"<interface>{interface}{variables(local)}</interface>"
    return f'<pou name="{name}" pouType="{kind}">\n{declared}\n{parts}<body>\n{body}\n</body></pou>'


def configuration(program="main", interval="T#20ms", shared=""):
    task = f'<task name="task0" priority="0" interval="{interval}">'
    task += f'<pouInstance name="instance0" typeName="{program}"/></task>'
    return f'<configuration name="Config0"><resource name="Res0">{task}</resource>{shared}</configuration>'


def project(*pous, types="", configurations="", header='productName="Unnamed"'):
    listed = "\n".join(pous)
    return f"""<?xml version='1.0' encoding='utf-8'?>
<project xmlns:xhtml="http://www.w3.org/1999/xhtml" xmlns="http://www.plcopen.org/xml/tc6_0201">
<fileHeader companyName="Unknown" {header} productVersion="1" creationDateTime="2026-01-01T00:00:00"/>
<types><dataTypes>{types}</dataTypes><pous>
{listed}
</pous></types>
<instances><configurations>{configurations}</configurations></instances>
</project>
"""


def as_saved(text):
    """With the date and the wires' points that show that an editor saved it."""
    dated = text.replace("<types>", '<contentHeader modificationDateTime="2026-01-02T00:00:00"/><types>')
    return re.sub(r"(<connection [^>]*)/>", r'\1><position x="-1" y="-1"/></connection>', dated)


def load(folder, text, engine="python"):
    (folder / "plc.xml").write_text(text)
    return Controller.load(folder / "plc.xml", engine=engine)


def run(folder, local, body, *others, **given):
    """A controller for one program, `main`."""
    return load(folder, project(pou("main", local, body), *others, **given))


def trace(plc, name, **inputs):
    """The values of one of main's variables, scan by scan. Each input is a string of bits, or a list."""
    seen = []
    for values in zip(*inputs.values(), strict=True):
        for variable, value in zip(inputs, values, strict=True):
            plc[f"main.{variable}"] = value == "1" if isinstance(value, str) else value
        plc.scan()
        seen.append(plc[f"main.{name}"])
    return "".join("01"[it] for it in seen) if isinstance(seen[0], bool) else seen


def mistakes(folder, text):
    with pytest.raises(InputError) as raised:
        load(folder, text)
    return raised.value.diagnostics


def warnings(folder, text):
    (folder / "plc.xml").write_text(text)
    return [warning.message for warning in check_logic(load_site(folder / "plc.xml"))[1]]
