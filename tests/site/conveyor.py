"""A small ladder project, and the site that `wayside new` makes of it."""

from tests.lang.plcopen.drawing import Page, pou, project
from tests.support import write_files
from wayside.site.scaffold import create_site

VARIABLES = (
    "start AT %IX0.0, stop AT %IX0.1, motor AT %QX0.0, fan AT %QX0.1, used : BOOL;"
    "level AT %IW0, share AT %QW0 : INT; delay : TON"
)


def conveyor(one_line=False):
    """It divides by zero when `level` is 7. That faults because it divides a time: a number would give 0."""
    page = Page()
    page.coil("motor", page.contact("stop", page.contact("start"), page.contact("motor"), negated=True))
    page.coil("fan", page.block("TON", {"IN": page.contact("motor"), "PT": "T#2s"}, "ET Q", instance="delay"))
    page.coil("used", page.contact("start", edge="rising"), storage="set")
    page.coil("used", page.contact("stop"), storage="reset")
    share = page.block("DIV", {"IN1": "T#70s", "IN2": page.block("SUB", {"IN1": "7", "IN2": "level"})})
    page.write("share", page.block("TIME_TO_INT", {"IN": share}))
    text = project(pou("main", VARIABLES, page))
    return text.replace("\n", "") if one_line else text


def site_of(folder, text, **files):
    """`files` are more YAML files, by their names."""
    create_site(folder / "site", write_files(folder / "project", {"plc.xml": text}))
    return write_files(folder / "site", {f"{name}.yaml": text for name, text in files.items()})


def line_with(text, words):
    return text[: text.index(words)].count("\n") + 1
