"""The key `priority`, in the map and as a column that may mean something else."""

import pytest

from tests.site.map.lists.importing import RACK, Result
from tests.site.reading import map_of, mistakes, source_of
from wayside.site.map.lists.export import export_csv, export_xlsx

MAP = f"""{RACK}
inputs:
  door: {{device: rack, discrete_input: 0, alarm: true, priority: High}}
  smoke: {{device: rack, discrete_input: 1, alarm: true}}
"""
OWN = "section,name,device,discrete_input,alarm,Priority\ninput,door,rack,0,{}\ninput,smoke,rack,1,{}\n"
THEIRS = "Tag,I/O Type,Device,Modbus Address,Alarm,Priority\ndoor,DI,rack,10001,{}\nsmoke,DI,rack,10002,{}\n"


def priorities(result):
    return [point.priority for point in result.points.values()]


def test_a_priority_survives_both_kinds_of_export(tmp_path):
    (tmp_path / "io.xlsx").write_bytes(export_xlsx(source_of(MAP)))
    for exported in (export_csv(source_of(MAP)), tmp_path / "io.xlsx"):
        assert priorities(Result(exported, None)) == ["high", None]


@pytest.mark.parametrize("form", [OWN, THEIRS])
@pytest.mark.parametrize(
    ("door", "smoke", "wanted"),
    [
        ("yes,LOW", "no,", ["low", None]),
        ("yes,1", "yes,2", [None, None]),
        ("yes,High", "yes,Critical", [None, None]),
        ("yes,High", ",Low", [None, None]),
    ],
)
def test_a_column_counts_only_if_it_grades_alarms_in_these_words(form, door, smoke, wanted):
    assert priorities(Result(form.format(door, smoke))) == wanted


@pytest.mark.parametrize("heading", ["Priority", "Priorities", "priority,Priority"])
def test_a_list_that_the_release_accepted_still_imports(heading):
    cells = ",".join(["high"] * len(heading.split(",")))
    result = Result(f"section,name,device,coil,{heading}\noutput,pump,rack,0,{cells}\n")
    assert priorities(result) == [None] and "is no key of the map" in result.warnings


@pytest.mark.parametrize(
    ("old", "new", "said"), [("High", "urgent", "low, medium, high"), ("alarm: true, p", "p", "is no alarm")]
)
def test_a_wrong_priority_is_a_mistake(old, new, said):
    (mistake,) = mistakes(lambda: map_of(MAP.replace(old, new)))
    assert said in str(mistake)
