"""A project as CODESYS and the editors built on it export one.

They keep much of it in <addData>, which a reader of the standard would skip. `to_standard_form` moves that to
where the standard has it, and `check_additions` makes sure that nothing which matters is left behind.
"""

from __future__ import annotations

from collections.abc import Iterator

from wayside.lang import syntax
from wayside.lang.plcopen.codesys_diagrams import standard_body
from wayside.lang.report import Report, unsupported
from wayside.lang.xml.tree import XmlNode
from wayside.lang.xml.vendor import read_declaration, refuse_member, warn_of_attribute

_PREFIX = "3s-software.com/plcopenxml/"
#: The additions that are read somewhere, and those that change no result.
_KNOWN = frozenset(
    """application pou datatype globalvars mixedattrsvarlist interfaceasplaintext attributes tasksettings
    cfc cfccalltype cfcelementtype fbdcalltype fbdelementtype fbd/implementationattributes stcode ldbranchid
    ldparallelbranch inputparamtypes outputparamtypes sfc/element sfcsettings pouinheritance
    datatypeinheritance objectid projectinformation projectstructure libraries buildproperties accessmodifiers
    enumvaluedocumentation""".split()  # noqa: SIM905
)
#: The programs of CODESYS's own libraries, which serve its displays, alarm lists and trends.
_SERVICES = ("visuelems.", "alarmmanager.", "visutrendstorageaccess.")


def to_standard_form(root: XmlNode) -> None:
    """Changes the tree in place. A project with no such additions stays as it is."""
    if _PREFIX not in root.span.source.text:
        return
    _prune(root)
    configurations = _child(_child(root, "instances"), "configurations")
    if applications := root.all("addData", "data", "resource"):
        _child(configurations, "configuration").children += applications
    owners = [root, *configurations.all("configuration", "resource")]
    for tag, home in (("dataType", "dataTypes"), ("pou", "pous")):
        _child(root.need("types"), home).children += (it for owner in owners for it in _added(owner, tag))
    for owner in owners:
        if lists := _added(owner, "globalVars"):
            (_child(configurations, "configuration") if owner is root else owner).children += lists
    for task in configurations.all("configuration", "resource", "task"):
        _set_interval(task)
    pous = root.all("types", "pous", "pou")
    kinds = {pou.get("name").lower(): pou.get("pouType") for pou in pous}
    for body in [it for pou in pous for it in pou.descendants() if it.tag == "body"]:
        standard_body(body, kinds)


def check_additions(root: XmlNode, report: Report) -> None:
    """Refuses what cannot run, and warns of what is not understood. `root` is in standard form."""
    unknown: dict[str, XmlNode] = {}
    for data in _additions(root) if _PREFIX in root.span.source.text else ():
        refusals = len(report.errors)
        for node in (*data.all("*"), *data.all("Inheritance", "*")):
            with report:
                refuse_member(node)
        if any(page.get("page-oriented") == "true" for page in data.all("CFC")):
            report.add(unsupported(data.span, "page-oriented CFC", "Draw it in plain CFC or in FBD."))
        for attribute in data.all("Attributes", "Attribute"):
            warn_of_attribute(attribute.get("Name"), attribute.span, report)
        name = data.get("name").lower().partition(_PREFIX)[2]
        if name not in _KNOWN and len(report.errors) == refusals and data.get("handleUnknown") != "discard":
            unknown.setdefault(name, data)
    for name, data in unknown.items():
        hint = "Check that the logic does not depend on it."
        report.warn(data.span, f"wayside does not know CODESYS's `{name[:60]}`, and leaves it out", hint)


def plain_declaration(node: XmlNode, report: Report) -> syntax.File | None:
    """That of a POU, type or list as it was typed, if the export has it. CODESYS prefers it, too."""
    for owner in (node, *node.all("interface")):
        for plain in _added(owner, "InterfaceAsPlainText"):
            if (text := plain.text).text.strip():
                return read_declaration(text, node.get("name") if node.tag == "globalVars" else "", report)
    return None


def sections_of(variables: XmlNode) -> list[XmlNode]:
    """A list of mixed sections is there twice, and only this copy says what is CONSTANT or RETAIN."""
    return variables.all("addData", "data", "MixedAttrsVarList", variables.tag) or [variables]


def programs_of(task: XmlNode, report: Report) -> list[XmlNode]:
    """The <pouInstance> elements that are the user's own."""
    own = []
    for instance in task.all("pouInstance"):
        if instance.get("name").lower().startswith(_SERVICES):
            message = f"`{instance.get('name')[:60]}` is a part of CODESYS, and does not run here"
            report.warn(instance.span, message, "Use wayside's panel, alarms and recording.")
        else:
            own.append(instance)
    for settings in _added(task, "TaskSettings") if own and not task.get("single") else ():
        if (kind := settings.get("KindOfTask")).lower() not in ("", "cyclic", "freewheeling"):
            hint = "Make the task cyclic, and use R_TRIG in the program."
            report.add(unsupported(settings.span, f"tasks of the kind `{kind[:40]}`", hint))
    return own


def _added(owner: XmlNode, tag: str) -> list[XmlNode]:
    return owner.all("addData", "data", tag)


def _child(parent: XmlNode, tag: str) -> XmlNode:
    if not parent.first(tag):
        parent.children.append(XmlNode(tag, {}, parent.span))
    return parent.need(tag)


def _prune(node: XmlNode) -> None:
    """Drops what has `Exclude from build` set."""
    node.children[:] = (it for it in node.children if not _is_excluded(it))
    for child in node.children:
        _prune(child)


def _is_excluded(node: XmlNode) -> bool:
    flags = node.children and node.all("addData", "data", "BuildProperties", "ExcludeFromBuild")
    return any(flag.text.text.strip().lower() == "true" for flag in flags)


def _set_interval(task: XmlNode) -> None:
    """The standard attribute is rounded to milliseconds at best. TwinCAT writes PT0S for 10 ms."""
    for settings in _added(task, "TaskSettings"):
        interval, unit = settings.get("Interval"), settings.get("IntervalUnit") or "ms"
        if settings.get("KindOfTask").lower() == "freewheeling":
            task.attributes.pop("interval", None)
        elif interval:
            task.attributes["interval"] = (
                f"T#{interval}{unit.replace('µ', 'u')}" if interval.isdigit() else interval
            )


def _additions(node: XmlNode) -> Iterator[XmlNode]:
    """Each of CODESYS's <data> elements, named by its POU. The inside of a method is of no interest."""
    for child in node.all("*"):
        if child.tag == "data" and _PREFIX in child.get("name"):
            yield child
        elif child.tag != "data":
            yield from _additions(child.inside(child.get("name")[:80]) if child.tag == "pou" else child)
