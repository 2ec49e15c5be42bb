"""Structured Text in real Chromium, over the real scan."""

import random
import re

import pytest
from playwright.async_api import expect

from tests.service.rig import ENGINEER, OPERATOR
from tests.support import free_port, write_files
from tests.web.served import Served, opened

pytestmark = [pytest.mark.asyncio(loop_scope="module"), pytest.mark.xdist_group("chromium")]

MAP = """
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020}
inputs:
  oil: {device: rack, discrete_input: 0}
  guard: {device: rack, discrete_input: 1}
  flood: {device: rack, discrete_input: 2}
outputs:
  pump: {device: rack, coil: 0}
commands:
  n: {type: INT, initial: 1}
"""
PUMP = """TYPE MODES : (idle, busy); END_TYPE
FUNCTION_BLOCK WATCH
VAR_IN_OUT seen : ARRAY[1..3] OF BOOL; END_VAR
VAR_OUTPUT any : BOOL; END_VAR
any := seen[1] OR seen[2];
END_FUNCTION_BLOCK
PROGRAM main
VAR CONSTANT LAST : INT := 3; END_VAR
VAR
  wet, dry : ARRAY[1..3] OF BOOL := [FALSE, TRUE, FALSE];
  grid : ARRAY[0..99, 1..2] OF INT := [1, 2, 3, 4, 5, 6];
  delays : ARRAY[1..3] OF TON;
  lag : TOF; filter : DEBOUNCE; watcher : WATCH;
  i : INT; mode : MODES; motor, spare, lamp, seen : BOOL;
END_VAR
VAR_TEMP both, found : BOOL; END_VAR
pump := oil AND guard
        AND NOT flood;
lamp := wet[n + 1] AND NOT (wet[LAST] OR grid[n, 2] * 2 >
                            7) AND mode = idle;
FOR i := 1 TO LAST DO
  delays[i](IN := oil AND wet[i], PT := T#5s);
END_FOR;
lag(IN := flood, PT := T#2s);
filter(IN := guard, ON_TIME := T#4s);
watcher(seen := dry);
both := oil AND guard;
motor := both;
spare := motor AND flood;
motor := FALSE;
IF oil THEN spare := TRUE; ELSIF flood THEN spare := lag.Q AND guard; END_IF;
FOR i := 1 TO 3 DO IF wet[i] THEN found := TRUE; END_IF; END_FOR;
IF found THEN mode := idle; END_IF;
seen := FALSE; IF NOT oil THEN ; ELSIF seen THEN ; ELSE seen := TRUE; END_IF;
END_PROGRAM
"""


def serving(folder, logic):
    site = f"""
        format: 1
        name: Listed
        engine: python
        logic: [main.st]
        io_map: map.yaml
        web: {{listen: "127.0.0.1:{free_port()}"}}
    """
    write_files(folder, {"site.yaml": site, "map.yaml": MAP, "main.st": logic})
    return Served(folder, folder / "state")


def give(site, seconds=0.1, **inputs):
    for name, value in inputs.items():
        site.set(name, value)
    site.advance(seconds)


async def test_a_listing_shows_values_the_terms_that_block_and_timers(tab, tmp_path):
    def line(code):
        return tab.locator(".line", has=tab.locator("code", has_text=code))

    def blocking(code):
        return line(code).locator('.term[data-state="blocks"]')

    async with serving(tmp_path, PUMP) as site, opened(tab, site):
        await tab.goto(f"{site.url}/#logic?file=main.st&line=17")
        await expect(tab.locator(".line[aria-current] code")).to_have_text("pump := oil AND guard")
        await expect(line("pump :=").locator('[data-state="unknown"]')).to_have_text(["oil", "guard"])
        await expect(line("pump :=")).to_contain_text("oil FALSE (stale)")

        give(site, 1.6, oil=True, guard=True, flood=True)
        await expect(blocking("AND NOT flood")).to_have_text(["NOT flood"])
        await expect(blocking("pump :=")).to_have_count(0)
        await expect(line("AND NOT flood").locator(".blocks")).to_have_text("flood TRUE")
        await expect(line("AND NOT flood").locator(".spoken")).to_have_text("Blocked by NOT flood.")
        await expect(line("pump :=").locator('[data-why="pump"]')).to_have_text("pump FALSE")

        await expect(line("lamp :=").locator('[data-tag="main.wet[2]"]')).to_have_text("wet[n + 1]→[2] TRUE")
        await expect(line("lamp :=").locator('[data-tag="main.wet[3]"]')).to_have_text("wet[LAST]→[3] FALSE")
        await expect(line("lamp :=").locator('[data-tag="main.grid[1,2]"]')).to_contain_text("4")
        await expect(blocking("lamp :=")).to_have_text(["grid[n, 2] * 2 >"])
        await expect(blocking("mode = idle")).to_have_text(["7"])
        await expect(line("any :=").locator('[data-tag="main.dry[2]"]')).to_have_text("seen[2] TRUE")

        await expect(blocking("delays[i]")).to_have_text(["wet[i]"])
        await expect(line("delays[i]").locator(".timer")).to_contain_text("idle, 5 s")
        # The trip that is shown finds nothing, but another does.
        await expect(line("IF found").locator(".term")).to_have_attribute("data-state", "unknown")
        await tab.get_by_label("Show i =").first.press("ArrowUp")
        await expect(line("delays[i]").locator(".timer")).to_contain_text("1.5 of 5 s, 3.5 s left")
        await expect(blocking("delays[i]")).to_have_count(0)
        await expect(line("filter(").locator(".timer:visible")).to_have_text(re.compile(r"closed 1.5 of 4 s"))

        # After the scan `motor` is FALSE, but it is TRUE where `spare` reads it.
        await expect(line("both := oil")).to_contain_text("both not kept (TRUE here)")
        await expect(line("spare := motor")).to_contain_text("motor FALSE (TRUE here, set again at line 30)")
        await expect(blocking("spare := motor")).to_have_count(0)
        await expect(blocking("ELSIF seen")).to_have_text(["NOT oil", "seen"])

        give(site, 0.6, flood=False)
        await expect(line("lag(").locator(".timer")).to_contain_text("0.5 of 2 s, 1.5 s left")
        await expect(line("pump :=").locator('[data-state="holds"]')).to_have_text(["oil", "guard"])
        # The first `spare` is overruled, and the scan does not reach the ELSIF.
        await expect(blocking("spare :=")).to_have_count(0)
        give(site, 4)
        await expect(line("delays[i]").locator(".timer")).to_contain_text("done, 5 s")
        await expect(line("filter(").locator(".timer:visible")).to_have_count(0)

        await tab.set_viewport_size({"width": 360, "height": 700})
        assert await tab.evaluate("document.documentElement.scrollWidth") <= 360
        await expect(tab.locator('.listing [data-why][tabindex="0"]')).to_have_count(1)
        await site.hub.command("n", 3, OPERATOR)
        await expect(line("lamp :=")).to_contain_text("wet[n + 1]→[4] no such element")
        await expect(tab.locator('.listing .term:not([data-state=""])')).to_have_count(0)


_TESTS = """a; b; w.2; bits[k]; bits[(k + 1) MOD 4]; k * 2 - 1 >= 3; -k < -1; k / 2 = 1; (w AND 16#6) <> 0
mode = busy; MODES#idle <> mode; wait + T#500ms > 2 * T#1s; level * 2.0 > 2.7; ABS(k - 2) = 1; a = b; a XOR b
SEL(a, k, 3) > MIN(k, 1); INT_TO_REAL(k) < level; said = 'on'; mid; tmp; LIMIT(1, k, 2) = 2"""


@pytest.mark.slow
async def test_the_terms_that_are_marked_are_those_that_keep_the_logics_own_result_false(tab, tmp_path):
    """The logic keeps each term's value too, which gives the answer with no help from the page."""
    chance, tests = random.Random(20), re.split("; |\n", _TESTS)

    def tree(depth):
        if depth == 0 or chance.random() < 0.2:
            return chance.random() < 0.3, chance.choice(tests)
        return chance.random() < 0.3, chance.choice(("AND", "OR")), [tree(depth - 1) for _ in range(2)]

    def text(node):
        inner = node[1] if len(node) == 2 else f" {node[1]} ".join(f"({text(it)})" for it in node[2])
        return f"NOT ({inner})" if node[0] else inner

    def value(node):
        if len(node) == 2:
            return site.get(f"main.t[{tests.index(node[1])}]") != node[0]
        return (all if node[1] == "AND" else any)(map(value, node[2])) != node[0]

    def blockers(node, wanted=True):
        if value(node) == wanted:
            return []
        if len(node) == 2:
            return [text(node)]
        return [term for it in node[2] for term in blockers(it, wanted != node[0])]

    trees = [tree(3) for _ in range(40)]
    logic = "\n".join(
        [
            "TYPE MODES : (idle, busy); END_TYPE PROGRAM main VAR_TEMP tmp : BOOL; END_VAR",
            "VAR a, b, mid : BOOL; w : WORD; k : INT; mode : MODES;",
            "wait : TIME; level : REAL; said : STRING;",
            "bits : ARRAY[0..3] OF BOOL := [1, 0, 0, 1]; t, q : ARRAY[0..39] OF BOOL; END_VAR",
            "mid := a; CASE k OF 0, 2..3: tmp := b; ELSE mid := NOT b; END_CASE;",
            *(f"t[{number}] := {test};" for number, test in enumerate(tests)),
            *(f"q[{number}] := {text(node)};" for number, node in enumerate(trees)),
            "mid := NOT mid; END_PROGRAM",
        ]
    )
    marked = """() => [...document.querySelectorAll(".line code")]
      .filter((it) => it.textContent.startsWith("q["))
      .map((it) => [...it.querySelectorAll('[data-state="blocks"]')].map((term) => term.textContent))"""
    async with serving(tmp_path, logic) as site, opened(tab, site):
        await tab.get_by_role("link", name="Logic").click()
        for round_ in range(6):
            forces = {"a": chance.random() < 0.5, "b": chance.random() < 0.5, "w": chance.randrange(16)}
            forces |= {"k": round_ % 4, "mode": chance.choice(("idle", "busy")), "level": chance.random() * 3}
            forces |= {"wait": f"T#{chance.randrange(3000)}ms", "said": chance.choice(("on", "off"))}
            for name, given in forces.items():
                await site.hub.force(f"main.{name}", given, ENGINEER)
            site.advance(0.1)
            assert [site.get(f"main.q[{n}]") for n in range(len(trees))] == list(map(value, trees))
            expected = list(map(blockers, trees))
            await tab.wait_for_function(
                f"(expected) => JSON.stringify(({marked})()) === JSON.stringify(expected)", arg=expected
            )
