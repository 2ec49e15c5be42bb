"""Variables, data types and initial values."""

from __future__ import annotations

from dataclasses import replace

from wayside.lang import syntax
from wayside.lang.dialects import Dialect, dialect_of, from_codesys
from wayside.lang.plcopen.codesys import plain_declaration, sections_of
from wayside.lang.report import Mistake, Report, unsupported
from wayside.lang.st.cursor import MAX_NESTING, Cursor
from wayside.lang.st.declarations import initial_value, type_spec
from wayside.lang.syntax import Declaration, Initial, Name, TypeSpec
from wayside.lang.xml.embedded import expression_in, name_in, whole
from wayside.lang.xml.tree import XmlNode, XmlText

SECTIONS = {
    "localVars": "VAR",
    "tempVars": "VAR_TEMP",
    "inputVars": "VAR_INPUT",
    "outputVars": "VAR_OUTPUT",
    "inOutVars": "VAR_IN_OUT",
    "externalVars": "VAR_EXTERNAL",
    "globalVars": "VAR_GLOBAL",
}
_REFUSED = {"accessVars": "VAR_ACCESS", "configVars": "VAR_CONFIG"}


class DeclarationReader:
    """Reads those of one project. `data_types` are its <dataType> elements."""

    def __init__(self, data_types: list[XmlNode], report: Report) -> None:
        self._report = report
        self._bases = {node.get("name").lower(): node.first("baseType", "*") for node in data_types}

    def data_type(self, node: XmlNode) -> Declaration:
        return self._declaration(node.inside(f"type {node.get('name')[:40]}"), "baseType")

    def variables(self, owner: XmlNode) -> list[Declaration]:
        """Those in all the lists of an <interface>, a <configuration> or a <resource>."""
        found: list[Declaration] = []
        for group in owner.all("*"):
            with self._report:
                if group.tag == "globalVars" and (plain := plain_declaration(group, self._report)):
                    found += plain.globals
                elif group.tag in SECTIONS:
                    found += (it for part in sections_of(group) for it in self.section(part))
                elif group.tag in _REFUSED and group.children:
                    raise unsupported(group.span, _REFUSED[group.tag], "Use VAR or VAR_GLOBAL.")
        return found

    def section(self, group: XmlNode) -> list[Declaration]:
        constant, retain = group.flag("constant"), group.flag("retain") or group.flag("persistent")
        found = self._each(group.all("variable"))
        section, listed = SECTIONS[group.tag], group.get("name") if from_codesys(group.span) else ""
        return [replace(it, section=section, constant=constant, retain=retain, group=listed) for it in found]

    def type(self, holder: XmlNode) -> TypeSpec:
        """That in a <type>, <baseType> or <returnType>."""
        node, report = holder.need("*"), self._report
        match node.tag:
            case "derived":
                return whole(type_spec, node.attribute("name"), report)
            case "string" | "wstring" if node.get("length"):
                length = expression_in(node.attribute("length"), report)
                return syntax.NamedType(Name(node.tag.upper(), node.span), length=length)
            case "array":
                node.need("dimension")
                dimensions = tuple(self._range(it) for it in node.all("dimension"))
                return syntax.ArrayType(dimensions, self.type(node.need("baseType")), node.span)
            case "struct":
                return syntax.StructType(tuple(self._each(node.all("variable"))))
            case "enum":
                node.need("values").need("value")
                return syntax.EnumType(tuple(self._member(it) for it in node.all("values", "value")))
            case "subrangeSigned" | "subrangeUnsigned":
                if not isinstance(base := self.type(node.need("baseType")), syntax.NamedType):
                    raise Mistake(node.span, "this type cannot have a subrange", "Use an integer type.")
                return replace(base, subrange=self._range(node.need("range")))
            case "pointer":
                raise unsupported(node.span, "pointers (POINTER)", "Pass the variable as VAR_IN_OUT.")
        return syntax.NamedType(Name(node.tag.upper(), node.span))

    def _each(self, nodes: list[XmlNode]) -> list[Declaration]:
        found = []
        for node in nodes:
            with self._report:
                found.append(self._declaration(node, "type"))
        return found

    def _declaration(self, node: XmlNode, holder: str) -> Declaration:
        """A broken one keeps its name, so that its uses raise no errors."""
        name = name_in(node.attribute("name"), self._report)
        with self._report:
            type, value = node.need(holder), node.first("initialValue", "*")
            initial = self._initial(value, type.first("*")) if value else None
            location = (
                whole(_location, node.attribute("address"), self._report) if node.get("address") else None
            )
            return Declaration(name, self.type(type), initial, location)
        return Declaration(name, None)

    def _range(self, node: XmlNode) -> syntax.Range:
        low, high = (expression_in(node.attribute(end), self._report) for end in ("lower", "upper"))
        return low, high

    def _member(self, node: XmlNode) -> tuple[Name, syntax.Expression | None]:
        number = expression_in(node.attribute("value"), self._report) if node.get("value") else None
        return name_in(node.attribute("name"), self._report), number

    def _initial(self, node: XmlNode, type: XmlNode | None = None) -> Initial | None:
        report = self._report
        if node.tag == "arrayValue":
            items = [
                (
                    expression_in(it.attribute("repetitionValue"), report)
                    if it.get("repetitionValue")
                    else None,
                    self._initial(value) if (value := it.first("*")) else None,
                )
                for it in node.all("value")
            ]
            return syntax.ArrayInitial(tuple(items), node.span)
        if node.tag == "structValue":
            fields = [
                (name_in(it.attribute("member"), report), self._initial(it.need("*")))
                for it in node.all("value")
            ]
            return syntax.StructInitial(tuple((name, value) for name, value in fields if value), node.span)
        if node.tag != "simpleValue":
            raise Mistake(node.span, f"<{node.tag}> is not a value", "Save the file again from its editor.")
        if not node.get("value"):
            return None
        text = node.attribute("value")
        if (quote := self._quote(type)) and quote not in (text.text[0], text.text[-1]):
            text = XmlText(f"{quote}{text.text}{quote}", text.span)
        return whole(initial_value, text, report)

    def _quote(self, type: XmlNode | None) -> str:
        """That which OpenPLC Editor and Beremiz put round a string's initial value, if it has none."""
        for _ in range(MAX_NESTING):
            if type and type.tag == "derived":
                type = self._bases.get(type.get("name").lower())
        if not type or dialect_of(type.span.source) is Dialect.CODESYS:
            return ""
        return {"string": "'", "wstring": '"'}.get(type.tag, "")


def _location(cursor: Cursor) -> syntax.Location:
    token = cursor.expect("location", "Write an address like %IX0.0 or %QW3.")
    return syntax.Location(token.text, token.span)
