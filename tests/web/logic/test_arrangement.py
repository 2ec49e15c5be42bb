import random
import re
from itertools import combinations, pairwise

import pytest

from tests.lang.plcopen.charting import ChartPage
from tests.lang.plcopen.drawing import Page
from wayside.lang.plcopen.diagram import read_diagram
from wayside.lang.report import Report
from wayside.lang.xml.tree import read_xml
from wayside.text.diagnostics import Source
from wayside.web.logic.arrangement import arrange, rung_numbers


def strips_of(body):
    return arrange(read_diagram(read_xml(Source("body.xml", str(body))), Report()))[0]


def unplaced(page):
    return re.sub(r'<position x="\d+" y="\d+"/>', '<position x="0" y="0"/>', str(page))


def tangle(seed):
    """Contacts, blocks and coils that are wired at random, with loops."""
    chance, page = random.Random(seed), Page()
    ends = [page.contact("first")]
    for _ in range(chance.randrange(3, 14)):
        fed = chance.sample(ends, min(len(ends), chance.choice((0, 1, 1, 2, 3))))
        name = "n" * chance.randrange(1, 20)
        if fed and chance.random() < 0.3:
            inputs = {"EN": fed, "IN": name, "PT": chance.choice((chance.choice(ends), page.later(2)["ET"]))}
            ends.append(page.block("TON", inputs, "ET Q", name))
        else:
            ends.append((page.coil if fed and chance.random() < 0.3 else page.contact)(name, *fed))
    return page


def inside(figure, a, b):
    (left, right), (top, bottom) = sorted((a[0], b[0])), sorted((a[1], b[1]))
    across = left < figure.x + figure.width - 1 and right > figure.x + 1
    return across and top < figure.y + figure.height - 1 and bottom > figure.y + 1


def assert_readable(strip):
    for a, b in combinations((figure.extent for figure in strip.figures), 2):
        assert min(a[2], b[2]) <= max(a[0], b[0]) or min(a[3], b[3]) <= max(a[1], b[1]) + 0.01
    for a, b in (step for stroke in strip.strokes for step in pairwise(stroke.points)):
        assert a[0] == pytest.approx(b[0]) or a[1] == pytest.approx(b[1])
        assert not any(inside(figure, a, b) for figure in strip.figures)


def test_no_element_or_wire_lies_over_an_element_of_a_rung_with_no_positions():
    for seed in range(80):
        body = unplaced(tangle(seed))
        strips = strips_of(body)
        assert sum(bool(it.wire) for strip in strips for it in strip.strokes) == body.count("<connection ")
        for strip in strips:
            assert_readable(strip)


def test_a_seal_in_is_laid_out_as_a_ladder_programmer_would():
    page = Page()
    page.add("comment", "<content>Seals in</content>")
    page.coil("motor", page.contact("stop", page.contact("start"), page.contact("held")))
    page.coil("lamp", page.contact("motor"))
    note, first, second = strips_of(unplaced(page))
    assert note.figures[0].element.label == "Seals in"
    at = {it.element.label: (it.x, it.y) for it in first.figures}
    assert at["start"][1] == at["stop"][1] == at["motor"][1] < at["held"][1]
    assert at["start"][0] == at["held"][0] < at["stop"][0] < at["motor"][0]
    assert len(first.junctions()) == 1
    assert [x for x, _, _ in first.rails] == [x for x, _, _ in second.rails]


def test_the_files_own_places_and_routes_are_kept_but_for_a_rung_that_overlaps():
    def element(tag, number, x, y, source, *route):
        points = "".join(f'<position x="{a}" y="{b}"/>' for a, b in route)
        return f"""<{tag} localId="{number}" width="30" height="20"><position x="{x}" y="{y}"/>
            <connectionPointIn><relPosition x="0" y="10"/><connection refLocalId="{source}">{points}
            </connection></connectionPointIn><variable>v</variable></{tag}>"""

    route = [(400, 150), (333, 150), (333, 110), (130, 110)]
    kept, overlapping = strips_of(f"""<LD>
        <leftPowerRail localId="1" width="10" height="400"><position x="20" y="50"/></leftPowerRail>
        {element("contact", 4, 100, 300, 1, (100, 310), (30, 310))} {element("coil", 5, 102, 300, 4, (0, 0))}
        {element("contact", 2, 100, 100, 1, (100, 110), (30, 110))} {element("coil", 3, 400, 140, 2, *route)}
    </LD>""")
    assert [(it.element.id, it.x, it.y) for it in kept.figures] == [(2, 100, 100), (3, 400, 140)]
    assert [it.points for it in kept.strokes] == [[(30, 110), (100, 110)], route[::-1]]
    assert kept.rails == [(30, 50, 450)]
    assert_readable(overlapping)


def test_a_rung_beside_another_has_its_number_beside_itself():
    page = Page("FBD")
    for x, y in ((50, 50), (400, 52)):
        page.read("a", at=(x, y))
    diagram = read_diagram(read_xml(Source("body.xml", str(page))), Report())
    assert rung_numbers(diagram, *arrange(diagram)[0]) == [(1, None, 60), (2, 395, 62)]


def test_a_chart_with_no_positions_has_its_branches_side_by_side():
    chart = ChartPage()
    first = chart.step("First", chart.later(13), initial=True, entry="Begin")
    fork = chart.branch("simultaneousDivergence", chart.transition(first, "go"))
    left = chart.step("Left", fork, ("N", "a_long_name_for_an_action"), ("S", "lamp"))
    right = chart.step("Then", chart.transition(chart.step("Right", fork), chart.read("ready")))
    join = chart.branch("simultaneousConvergence", left, right)
    ready = chart.block("NOT", {"IN": "busy"})
    assert chart.transition(join, ready).id == 13
    steps, condition = strips_of(unplaced(chart))
    assert_readable(steps)
    at = {it.element.label: (it.x, it.y) for it in steps.figures if it.element.kind == "step"}
    assert at["First"][0] == at["Left"][0] < at["Right"][0] == at["Then"][0]
    assert at["First"][1] < at["Left"][1] == at["Right"][1] < at["Then"][1]
    assert [it.element.label for it in condition.figures] == ["busy", "NOT", "transition 13"]


def test_a_rung_far_longer_than_pythons_stack_is_laid_out():
    page = Page()
    end = page.contact("a")
    for _ in range(1200):
        end = page.contact("a", end)
    (strip,) = strips_of(unplaced(page))
    assert len({figure.y for figure in strip.figures}) == 1


@pytest.mark.parametrize("version", ["2.0", "2.01"])
def test_a_wired_condition_is_shown_at_its_transition_in_either_version(version):
    page = ChartPage()
    idle, start = page.step("idle", initial=True), page.read("start")
    way = page.transition(idle, f'<connection refLocalId="{start.id}"/>' if version == "2.0" else start)
    _, conditions = arrange(read_diagram(read_xml(Source("body.xml", unplaced(page))), Report()))
    assert conditions[way.id] == "start"
