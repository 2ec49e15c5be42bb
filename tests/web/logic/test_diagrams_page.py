"""Diagrams in real Chromium, over the real scan."""

import random
import re

import pytest
from playwright.async_api import expect

from tests.lang.plcopen.charting import ChartPage, named, parts
from tests.lang.plcopen.drawing import CODESYS, Page, pou, project, variables
from tests.service.rig import ENGINEER, OPERATOR
from tests.support import free_port, write_files
from tests.web.plant import MARKUP
from tests.web.served import Served, opened

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]

MAP = """
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020}
inputs:
  start: {device: rack, discrete_input: 0, at: "%IX0.0"}
  stop: {device: rack, discrete_input: 1}
commands:
  n: {type: INT, initial: 1}
"""
#: The state of the wire that is drawn on top where it enters an element's left side.
WIRE_INTO = """(element) => {
  const { e: left, f: top } = element.transform.baseVal[0].matrix;
  const wires = [...element.ownerSVGElement.querySelectorAll(".wire")];
  const enters = (path) => path.endsWith(`L${left},${top + 8}`);
  return wires.findLast((wire) => wire.getAttribute("d").split("M").some(enters)).dataset.state;
}"""


def serving(folder, *pous, **given):
    site = f"""
        format: 1
        name: Drawn
        engine: python
        logic: [plc.xml]
        io_map: map.yaml
        web: {{listen: "127.0.0.1:{free_port()}"}}
    """
    write_files(folder, {"site.yaml": site, "map.yaml": MAP, "plc.xml": project(*pous, **given)})
    return Served(folder, folder / "state")


def drawn(page, end):
    return page.locator(f'.element[data-id="{end.id}"]').first


async def state_is(page, end, state, power=None):
    await expect(drawn(page, end)).to_have_attribute("data-state", state)
    if power:
        assert await drawn(page, end).evaluate(WIRE_INTO) == power


async def test_power_flows_through_a_rung_and_is_unknown_when_it_cannot_be_told(tab, tmp_path):
    page, ladder = tab, Page()
    ladder.add("comment", f"<content><![CDATA[{MARKUP}]]></content>")
    start, held = ladder.contact("%IX0.0"), ladder.contact("motor")
    stop = ladder.contact("stop", start, held, negated=True)
    motor = ladder.coil("motor", stop)
    edge = ladder.contact("motor", edge="rising")
    ladder.coil("seen", edge, storage="set")
    timer = ladder.block("TON", {"IN": ladder.contact("motor"), "PT": "T#1s"}, "ET Q", "delay")
    late = ladder.coil("late", timer)
    share = ladder.block("DIV", {"IN1": "100", "IN2": "n"})
    ladder.write("share", share)
    main = pou("main", "motor, seen, late : BOOL; delay : TON; share : INT", ladder)
    async with serving(tmp_path, main, header=CODESYS) as site, opened(page, site):
        await page.get_by_role("link", name="Logic").click()
        await expect(page.locator(".rung-number")).to_have_text(["1", "2", "3", "4"])
        await expect(page.locator(".remark")).to_have_text(MARKUP)
        await state_is(page, start, "unknown", "on")
        await expect(drawn(page, start)).to_contain_text("STALE")
        await state_is(page, motor, "off", "unknown")

        site.set("start", True)
        site.set("stop", False)
        site.rig.scan()
        await state_is(page, edge, "on")
        await state_is(page, motor, "on", "on")
        site.set("start", False)
        site.advance(0.4)
        await expect(drawn(page, timer).locator(".timer")).to_have_text("0.4 of 1 s 0.6 s left")
        # `start` is open too, but the branch beside it conducts.
        await expect(drawn(page, timer)).to_have_class("element blocks")
        await expect(drawn(page, start)).to_have_class("element")
        site.advance(0.7)
        await expect(drawn(page, timer).locator(".timer")).to_have_text("done, 1 s")
        await state_is(page, late, "on", "on")
        await state_is(page, edge, "off")
        await state_is(page, start, "off")
        await state_is(page, stop, "on", "on")
        await expect(drawn(page, timer).locator(".live-value")).to_have_text(["T#1s", "TRUE"])
        await expect(drawn(page, share).locator(".live-value")).to_have_text("100")

        await site.hub.force("stop", True, ENGINEER)
        site.advance(0.1)
        await state_is(page, motor, "off", "off")
        await expect(drawn(page, stop)).to_contain_text("FORCED")
        await expect(drawn(page, stop)).to_have_class("element blocks")
        await expect(drawn(page, stop)).to_have_accessible_name(re.compile("TRUE .forced., blocks"))
        await page.set_viewport_size({"width": 400, "height": 800})
        assert await page.evaluate("document.documentElement.scrollWidth") <= 400

        known = page.locator('.wire:not([data-state="unknown"])')
        await site.hub.command("n", 0, OPERATOR)
        await expect(page.locator(".element.faulted")).to_have_attribute("data-id", str(share.id))
        await expect(known).to_have_count(0)
        await state_is(page, stop, "off")
        await site.stop()
        await state_is(page, stop, "unknown")
        await expect(known).to_have_count(0)


@pytest.mark.slow
async def test_the_power_that_is_drawn_is_what_the_logic_gives_each_coil(tab, tmp_path):
    page, ladder, chance = tab, Page(), random.Random(18)
    tests = "n.0; n.1; n.15; bits[2]; bits[n]; n >= 2; n <> -1; level < 1.5; wait > T#1s500ms; n.0 XOR n.1"
    tests = [*tests.split("; "), "TRUE", "NOT n.2 AND n.0", "mode = busy", "GVL.n.1"]
    coils = []
    for number, test in enumerate(tests):
        ends = [ladder.contact(test)]
        coils.append(ladder.coil(f"q[{2 * number}]", ends[0]))
        for _ in range(4):
            fed = chance.sample(ends, chance.randint(0, min(2, len(ends))))
            ends.append(ladder.contact(chance.choice(tests), *fed, negated=chance.random() < 0.4))
        ladder.wired("connector", *ends[-2:], name=f"on{number}")
        onward = ladder.add("continuation", name=f"on{number}")
        coils.append(ladder.coil(f"q[{2 * number + 1}]", ladder.contact("TRUE", onward)))
    local = "bits : ARRAY[-1..3] OF BOOL; q : ARRAY[0..27] OF BOOL; level : REAL; wait : TIME; mode : modes"
    modes = '<enum><values><value name="idle"/><value name="busy"/></values></enum>'
    types = f'<dataType name="modes"><baseType>{modes}</baseType></dataType>'
    async with serving(tmp_path, pou("main", local, ladder), types=types) as site, opened(page, site):
        await page.get_by_role("link", name="Logic").click()
        for n, wait, mode in ((2, "T#2s", "busy"), (-1, "T#999ms", "idle")):
            forces = {"bits[2]": n > 0, "level": n, "wait": wait, "mode": mode}
            for name, value in forces.items():
                await site.hub.force(f"main.{name}", value, ENGINEER)
            await site.hub.command("n", n, OPERATOR)
            site.advance(0.1)
            await expect(page.locator('.line [data-tag="main.mode"]')).to_contain_text(mode)
            expected = ["on" if site.get(f"main.q[{number}]") else "off" for number in range(len(coils))]
            on_page = page.locator('[data-kind="coil"]')
            await expect(page.locator('[data-kind="coil"][data-state="on"]')).to_have_count(
                expected.count("on")
            )
            found = await on_page.evaluate_all(f"all => all.map(it => [+it.dataset.id, ({WIRE_INTO})(it)])")
            assert dict(found) == {coil.id: state for coil, state in zip(coils, expected, strict=True)}


@pytest.mark.slow
async def test_a_block_is_drawn_for_the_instance_that_is_clicked_or_chosen(tab, tmp_path):
    page, inner, outer = tab, Page(), Page("FBD")
    coil = inner.coil("q", inner.contact("run"))
    pins = variables("run : BOOL", "inputVars") + variables("q : BOOL", "outputVars")
    outer.block("relay", {"run": "TRUE"}, "q", "first")
    outer.block("relay", {"run": "FALSE"}, "q", "second")
    pous = pou("relay", "", inner, "functionBlock", pins), pou("main", "first, second : relay", outer)
    async with serving(tmp_path, *pous, header=CODESYS) as site, opened(page, site):
        await page.get_by_role("link", name="Logic").click()
        shown = page.locator(f'[data-kind="coil"][data-id="{coil.id}"]')
        await expect(shown).to_have_attribute("data-state", "on")
        await page.locator("svg a", has_text="second").click()
        await expect(shown).to_have_attribute("data-state", "off")
        await page.get_by_label("Values of relay in").select_option("main.first")
        await expect(shown).to_have_attribute("data-state", "on")


@pytest.mark.slow
async def test_a_chart_shows_its_active_steps_and_true_conditions(tab, tmp_path):
    page, chart, ladder = tab, ChartPage(), Page()
    ladder.coil("go", ladder.contact("start"))
    idle = chart.step("Idle", initial=True)
    go = chart.transition(idle, named("go"))
    fill = chart.step("Fill", go, ("N", "count := 7;"))
    timed = chart.transition(fill, "Fill.T >= T#1s")
    done = chart.step("Done", timed)
    never = chart.transition(done, "0")
    chart.jump(never, "Idle")
    main = pou("main", "count : INT", chart, parts=parts("transition", go=ladder))
    async with serving(tmp_path, main) as site, opened(page, site):
        await page.get_by_role("link", name="Logic").click()
        await state_is(page, idle, "on")
        await state_is(page, go, "unknown")
        site.set("start", True)
        site.advance(0.5)
        for end, state in ((idle, "off"), (go, "on"), (fill, "on"), (timed, "off"), (never, "off")):
            await state_is(page, end, state)
        await expect(drawn(page, fill)).to_contain_text("T#4")
        await expect(drawn(page, timed).locator(".timer")).to_have_text("0.4 of 1 s, 0.6 s left")
        await expect(page.locator('.listing .term[data-state="blocks"]').first).to_have_text("Fill.T >= T#1s")
        await expect(page.locator(".line", has_text="count := 7;")).to_contain_text("count 7")
        site.advance(1)
        await state_is(page, done, "on")
        await state_is(page, timed, "on")
