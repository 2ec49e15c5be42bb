import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support import write_files
from wayside.engine.build import compile_site
from wayside.site import load_site
from wayside.text.diagnostics import Source
from wayside.web.listing import source_files
from wayside.web.logic.text import listing

LOGIC = """
VAR_GLOBAL run, q : BOOL; level : INT; END_VAR
FUNCTION twice : INT
VAR_INPUT level : INT; END_VAR
twice := level * 2;
END_FUNCTION
FUNCTION_BLOCK RELAY
VAR_INPUT run : BOOL; END_VAR
VAR_TEMP level : INT; END_VAR
VAR_OUTPUT q : BOOL; END_VAR
level := 1; q := run;
END_FUNCTION_BLOCK
PROGRAM main
VAR first, second : RELAY; bank : ARRAY[1..2, 1..2] OF RELAY; n : INT := 1; END_VAR
first(run := RUN, q => q); second(); (* run (* level *) q *)
level := twice(level := n); // run
q := bank[1, 2].Q OR bank[n, n].q;
END_PROGRAM
"""


def meanings(tmp_path, chosen=()):
    site = load_site(write_files(tmp_path, {"main.st": LOGIC}) / "main.st")
    image = compile_site(site).image
    shown = listing(source_files(site.logic, image.instances), 0, image, chosen)
    return {
        "".join(piece["text"] for piece in line): [
            piece["variable"] for piece in line if piece.get("kind") == "name"
        ]
        for line in shown["lines"]
    }


def test_each_name_shows_the_variable_that_it_means_there(tmp_path):
    lines = meanings(tmp_path)
    assert lines["VAR_GLOBAL run, q : BOOL; level : INT; END_VAR"] == ["run", "q", "level"]
    assert lines["first(run := RUN, q => q); second(); (* run (* level *) q *)"] == [
        "main.first.run",
        "run",
        "main.first.q",
        "q",
    ]
    assert lines["q := bank[1, 2].Q OR bank[n, n].q;"] == ["q", "main.bank[1,2].q", "main.n", "main.n"]


def test_a_name_with_no_state_never_borrows_the_value_of_a_global(tmp_path):
    lines = meanings(tmp_path)
    assert lines["twice := level * 2;"] == []
    assert lines["level := twice(level := n); // run"] == ["level", "main.n"]
    assert lines["level := 1; q := run;"] == ["main.first.q", "main.first.run"]


def test_a_block_is_shown_for_the_chosen_instance(tmp_path):
    assert meanings(tmp_path, {"main.second"})["level := 1; q := run;"] == [
        "main.second.q",
        "main.second.run",
    ]


@pytest.fixture(scope="module")
def image(tmp_path_factory):
    """Of no logic at all, so that any text can be listed beside it."""
    folder = write_files(tmp_path_factory.mktemp("empty"), {"main.st": ""})
    return compile_site(load_site(folder / "main.st")).image


@settings(max_examples=60)
@given(st.lists(st.sampled_from([*"(*)/'\"{}\n :=.[]#$a1", "(*", "*)", "VAR ", "\u00e9"])).map("".join))
def test_any_text_is_shown_whole(image, text):
    lines = listing([Source("any.st", text)], 0, image, ())["lines"]
    assert "\n".join("".join(piece["text"] for piece in line) for line in lines) == text
