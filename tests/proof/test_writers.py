"""A counterexample says where the rule's variables got their values."""

from tests.proof.sites import small_site
from tests.site.conveyor import conveyor, line_with, site_of
from wayside.proof.session import SiteProof
from wayside.site import load_site


def proved(folder, out=None):
    proof = SiteProof(load_site(folder), (), 60, out, jobs=1, use_cache=False)
    return "\n".join(proof.prove()), proof.as_json()


def test_in_a_ladder_it_names_the_coil_and_the_block_that_faults(tmp_path):
    rules = """
        rules:
          unused: {always: NOT main.used}
          kept: {always: main.used OR NOT stop}
          early: {always: NOT main.delay.Q}
        """
    xml = conveyor()
    text, report = proved(site_of(tmp_path, xml, rules=rules), tmp_path)
    line = line_with(xml, 'storage="set"')
    setting = (
        f"`main.used` was last assigned at {tmp_path}/site/plc.xml:{line} (in main, rung 3, coil 11 `used`)"
    )
    assert setting in text and (tmp_path / "unused.yaml").read_text().startswith(f"# {setting}\n")
    last = [
        [it["within"] for it in rule["counterexample"]["writers"] if it["last"]] for rule in report["rules"]
    ]
    assert last == [
        ["main, rung 3, coil 11 `used`"],
        ["main, rung 4, coil 13 `used`"],
        ["main, rung 2, block 8 `delay`"],
    ]
    assert report["fault"]["message"].endswith("(in main, rung 5, block 18 `DIV`)")


def test_in_text_it_follows_an_index_and_says_what_never_ran(tmp_path):
    body = "IF a THEN row[LIMIT(0, x, 3)] := TRUE; END_IF;\nIF row[2] THEN row[1] := TRUE; END_IF;\n"
    body += "IF b AND NOT a THEN y := TRUE; END_IF;"
    rule = "always: 'y OR main.row[1] OR NOT main.row[3]'"
    text, _ = proved(small_site(tmp_path, "row : ARRAY[0..3] OF BOOL;", body, rule))
    main = tmp_path / "main.st"
    assert f"`main.row[3]` was last assigned at {main}:2\n" in text
    assert f"`main.row[1]` has its initial value: the run never assigns it at {main}:2, {main}:3\n" in text
    assert f"`y` has its initial value: the run never assigns it at {main}:4\n" in text
