import pytest

from wayside import Controller
from wayside.site import load_site
from wayside.site.scaffold import create_site
from wayside.text.diagnostics import InputError
from wayside.text.durations import MILLISECOND

MAIN = """VAR_GLOBAL CONSTANT TICK : TIME := T#7ms; END_VAR
PROGRAM main VAR n : INT; END_VAR n := n + 1; END_PROGRAM
"""
XML = """<project xmlns="http://www.plcopen.org/xml/tc6_0201"><types><pous>
<pou name="main" pouType="program"><interface><localVars>
<variable name="n"><type><INT/></type></variable></localVars></interface>
<body><ST><xhtml>n := n + 1;</xhtml></ST></body></pou></pous></types>
<instances><configurations><configuration name="c"><resource name="r">
<task name="t" priority="0" interval="T#25ms"><pouInstance name="p0" typeName="main"/></task>
</resource></configuration></configurations></instances></project>"""


def lone(folder, *intervals, more="", main=MAIN):
    tasks = "".join(
        f"TASK t{n}(INTERVAL := {it}); PROGRAM p{n} WITH t{n} : main;\n" for n, it in enumerate(intervals)
    )
    path = folder / "lone.st"
    path.write_text(f"{main}CONFIGURATION c RESOURCE r ON PLC\n{tasks}{more} END_RESOURCE END_CONFIGURATION")
    return path


@pytest.mark.parametrize(
    ("intervals", "more", "milliseconds"),
    [
        (["T#25ms"], "", 25),
        (["T#1ms"], "", 1),
        (["T#25ms", "T#40ms"], "", 5),
        (["TICK * 2"], "", 14),
        (["T#25ms"], "PROGRAM free : main;", 5),
        (["T#25ms", "T#0s"], "", 5),
        (["T#90s5ms"], "", 5),
        (["T#20ms", "T#1s"], "", 10),
        (["T#20ms"], "TASK unused(INTERVAL := T#25ms);", 10),
    ],
)
def test_the_scan_fits_every_task_that_runs(tmp_path, intervals, more, milliseconds):
    assert load_site(lone(tmp_path, *intervals, more=more)).period == milliseconds * MILLISECOND


def test_each_program_runs_at_its_own_interval(tmp_path):
    plc = Controller.load(lone(tmp_path, "T#25ms", "T#40ms"))
    plc.advance(1)
    assert (plc["p0.n"], plc["p1.n"]) == (40, 25)


def test_a_lone_project_gets_its_scan_too(tmp_path):
    (tmp_path / "plc.xml").write_text(XML)
    plc = Controller.load(tmp_path / "plc.xml")
    plc.advance(1)
    assert (plc.period, plc["p0.n"]) == (0.025, 40)


def test_a_site_made_from_the_file_keeps_its_scan(tmp_path):
    create_site(tmp_path / "made", lone(tmp_path, "T#2.5ms"))
    assert Controller.load(tmp_path / "made").period == 0.0025


def test_intervals_that_no_scan_fits_are_refused_at_the_one_to_change(tmp_path):
    with pytest.raises(InputError, match=r"lone.st:5:.*no scan of 100us or more fits the interval"):
        load_site(lone(tmp_path, "T#1ms", "T#1050us"))


@pytest.mark.parametrize(
    ("interval", "main", "problem"),
    [("T#25ms", MAIN.replace("n + 1", "m"), "unknown name `m`"), ("tock", MAIN, "unknown name `tock`")],
)
def test_another_mistake_is_reported_alone(tmp_path, interval, main, problem):
    with pytest.raises(InputError) as raised:
        Controller.load(lone(tmp_path, interval, main=main))
    assert [it.message for it in raised.value.diagnostics] == [problem]
