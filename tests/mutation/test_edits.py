import pytest

from tests.support import write_files
from wayside.mutation.edits import possible_edits
from wayside.site import load_site


def edited(tmp_path, statement, kind):
    """The statement as each edit of this kind leaves it, with single spaces."""
    head = "PROGRAM main VAR a, b, c, q : BOOL; t : TON; n : INT; s : STRING; END_VAR\n"
    site = load_site(write_files(tmp_path, {"main.st": f"{head}{statement}\nEND_PROGRAM"}) / "main.st")
    texts = [edit.applied_to(site).logic[0].text for edit in possible_edits(site) if edit.kind == kind]
    assert all(text.count("\n") == site.logic[0].text.count("\n") for text in texts)
    return {" ".join(text.removeprefix(head).removesuffix("END_PROGRAM").split()) for text in texts}


@pytest.mark.parametrize(
    ("kind", "statement", "expected"),
    [
        ("term", "q := a AND b\n OR c;", {"q := b OR c;", "q := a OR c;", "q := c;", "q := a AND b ;"}),
        ("term", "q := (a) AND NOT (n > 1);", {"q := NOT (n > 1);", "q := (a) ;"}),
        ("term", "q := a & b XOR c;", {"q := b XOR c;", "q := a XOR c;", "q := c;", "q := a & b ;"}),
        ("term", "t(IN := a OR t.Q, Q => q);", {"t(IN := t.Q, Q => q);", "t(IN := a , Q => q);"}),
        ("term", "IF a OR b THEN q := c; END_IF;", {f"IF {it} THEN q := c; END_IF;" for it in "ab"}),
        ("not", "t(IN := NOT a, NOT Q => q);", {"t(IN := a, NOT Q => q);", "t(IN := NOT a, Q => q);"}),
        ("and_or", "q := a&b OR c;", {"q := a OR b OR c;", "q := a&b AND c;"}),
        (
            "time",
            "t(PT := T#1s); t(PT := T#0s);",
            {f"t(PT := T#{it}); t(PT := T#0s);" for it in ("500ms", "2s")},
        ),
        ("tag", "q := b;", {"c := b;", "q := c;"}),
    ],
)
def test_each_kind_of_change(tmp_path, kind, statement, expected):
    assert edited(tmp_path, statement, kind) == expected


@pytest.mark.parametrize("kind", ["term", "not", "and_or", "time", "tag"])
def test_comments_and_strings_are_never_changed(tmp_path, kind):
    words = "NOT a AND b OR T#5s"
    assert not edited(tmp_path, f"(* {words} *) s := '{words}'; {{{words}}} // {words}", kind)


def test_a_neighbour_is_the_most_alike_tag_of_the_same_kind():
    site = load_site("jackson")
    taken = {edit.old: edit.new for edit in possible_edits(site) if edit.kind == "tag"}
    assert taken["north_motor"] == "south_motor"
    assert taken["eb_west_tr"] == "eb_island_tr"
    assert all((old in site.io_map.inputs) == (new in site.io_map.inputs) for old, new in taken.items())
    assert not {"stop_traffic", "OK"} & set(taken)
