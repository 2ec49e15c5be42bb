import json
from dataclasses import replace

import pytest

from tests.support import wayside, write_files
from wayside import Controller
from wayside.lang.dialects import Dialect, dialect_of
from wayside.mutation.edits import possible_edits
from wayside.proof.session.cache import ProofCache
from wayside.site import load_site
from wayside.text.diagnostics import InputError

MAIN = "VAR_GLOBAL a, b : BOOL; END_VAR PROGRAM main a := a AND b; END_PROGRAM"


def site_with(folder, line):
    files = {"site.yaml": f"format: 1\nlogic: [main.st]\n{line}\n", "main.st": MAIN, "plant.st": ""}
    write_files(folder, files)
    return load_site(folder)


def test_the_key_reaches_the_logic_and_not_the_plant(tmp_path):
    site = site_with(tmp_path, "dialect: OpenPLC\nplant: [plant.st]")
    assert [dialect_of(it) for it in (*site.logic, *site.plant)] == [Dialect.OPENPLC, Dialect.WAYSIDE]
    assert site.files["logic 0"] in site.logic


def test_the_checksum_changes_only_with_the_rules_that_are_followed(tmp_path):
    lines = "", "dialect: wayside", "dialect: openplc", "dialect: codesys"
    absent, *named = (site_with(tmp_path, line).checksum for line in lines)
    assert absent == named[0] == load_site(tmp_path / "main.st").checksum
    assert len(set(named)) == 3


def test_an_unknown_dialect_is_refused_with_the_choices(tmp_path):
    with pytest.raises(InputError, match=r"(?s)site.yaml:3.*openplc"):
        site_with(tmp_path, "dialect: openplk")


def test_a_mutant_keeps_the_dialect(tmp_path):
    site = site_with(tmp_path, "dialect: codesys")
    assert {dialect_of(edit.applied_to(site).logic[0]) for edit in possible_edits(site)} == {Dialect.CODESYS}


def test_a_proof_is_not_taken_from_another_dialect(tmp_path):
    site, folder = site_with(tmp_path, ""), tmp_path / "proofs"
    ProofCache(site, 30, folder).keep_cannot_fault()
    other = replace(site, logic=(replace(site.logic[0], dialect="openplc"),))
    assert [ProofCache(it, 30, folder).cannot_fault for it in (site, other)] == [True, False]


def test_check_says_which_files_follow_another_system(tmp_path):
    site_with(tmp_path, "dialect: openplc")
    assert f"Dialect openplc: {tmp_path / 'main.st'}." in wayside("check", tmp_path).stdout
    assert json.loads(wayside("check", tmp_path, "--json").stdout)["dialects"] == ["openplc"]
    site_with(tmp_path, "")
    assert "Dialect" not in wayside("check", tmp_path).stdout


@pytest.mark.parametrize("name", ["main.xml", "main.TcPOU", "main.plcproj"])
def test_structured_text_keeps_its_own_rules_under_any_name(tmp_path, name):
    text = "(* (* *) *) PROGRAM main VAR n : DINT; END_VAR n := TIME_TO_DINT(T#2s); END_PROGRAM"
    plc = Controller.load(write_files(tmp_path, {name: text, "site.yaml": f"format: 1\nlogic: [{name}]"}))
    plc.scan()
    assert plc["main.n"] == 2000
