import pickle
import subprocess
import sys

import pytest

from tests.site.reading import FULL_MAP, marked, mistakes
from tests.support import write_files
from wayside.site import load_site
from wayside.site.loader import map_source
from wayside.site.shipped import shipped_sites

PROGRAM = "PROGRAM main END_PROGRAM\n"


@pytest.fixture
def site(tmp_path):
    def load(settings="", **others):
        files = {"site.yaml": f"format: 1\nlogic: [main.st]\n{settings}", "main.st": PROGRAM}
        files |= {f"{name}.yaml": text for name, text in others.items()}
        return load_site(write_files(tmp_path / "pump", files))

    return load


def test_a_site_is_the_same_by_folder_and_by_file_and_after_pickling(site):
    loaded = site("io_map: .\\map.yaml\nscan: 20 ms\nweb: {listen: 8081}", map=FULL_MAP)
    assert (loaded.name, loaded.period, str(loaded.servers["web"].listen)) == (
        "pump",
        20_000_000,
        "127.0.0.1:8081",
    )
    assert list(loaded.servers) == ["web"]
    assert loaded.io_map.devices["tower"].server_certificate == loaded.folder / "tower.der"
    assert load_site(loaded.path) == loaded == pickle.loads(pickle.dumps(loaded))


def test_a_scan_slower_than_stale_after_is_no_cause_for_a_warning(site):
    rack = "format: 1\ndevices: {rack: {host: 127.0.0.1}}\ninputs: {x: {device: rack, coil: 0}}"
    assert site("io_map: map.yaml\nscan: 1s", map=rack).warnings == ()


def test_a_lone_program_scans_at_10_ms(tmp_path):
    loaded = load_site(write_files(tmp_path, {"Blink.ST": PROGRAM, "rules.yaml": "["}) / "Blink.ST")
    assert (loaded.name, loaded.period, loaded.rules) == ("Blink", 10_000_000, ())


def test_the_checksum_follows_the_logic_and_the_map_but_not_line_ends(site):
    first = site("io_map: map.yaml", map=FULL_MAP)
    assert site("io_map: map.yaml", map=FULL_MAP.replace("\n", "\r\n")).checksum == first.checksum
    changed = site("io_map: map.yaml", map=FULL_MAP.replace("coil: 1", "coil: 9"))
    (first.folder / "main.st").write_text(PROGRAM + "\n")
    assert len({first.checksum, changed.checksum, load_site(first.path).checksum}) == 3


@pytest.mark.parametrize(
    "settings",
    [
        "opcua:",
        "opcua: off",
        "opcua: {listen: '[::1]:4840'}",
        "opcua: {listen: '0.0.0.0:4840', security: SignAndEncrypt}",
        "opcua: {listen: '0.0.0.0:4840', insecure: true}",
        "web: {listen: '10.0.0.1:443', tls: true, hosts: plc.example}",
        "modbus: {listen: '10.0.0.1:502', insecure: true, allow: [10.0.0.0/24, '::1']}",
    ],
)
def test_a_server_is_on_when_it_is_named(site, settings):
    assert (settings.partition(":")[0] not in site(settings).servers) == settings.endswith("off")


@pytest.mark.parametrize(
    ("settings", "place", "words"),
    [
        ("opcua: {listen: 0.0.0.0:4840}", "0.0.0.0:4840", "sign-and-encrypt"),
        ("web: {listen: plc.example:80}", "plc.example:80", "tls: true"),
        ("modbus: {listen: '[::]:502'}", "'[::]:502'", "insecure: true"),
        ("modbus: {allow: [10.0.0.5/24]}", "10.0.0.5/24", "network"),
        ("web: {listen: 70000}", "70000", "65535"),
        ("web: {tls: true, certificate: a.pem}", "a.pem", "go together"),
        ("web: {listen: 4840}\nopcua:", "4840", "both listen"),
        ("scan: 0ms", "0ms", "from 100us"),
        ("recorder: {max_size: 500}", "500", "no unit"),
        ("io_map: site.yml", "site.yml", "Did you mean `site.yaml`?"),
        ("opc_ua: {}", "opc_ua", "Did you mean `opcua`?"),
    ],
)
def test_a_faulty_setting_is_located(site, settings, place, words):
    (mistake,) = mistakes(site, settings)
    assert marked(mistake) == place and words in str(mistake)


def test_the_mistakes_of_all_files_come_in_one_run(site):
    found = mistakes(
        lambda: site("io_map: map.yaml\nscan: 5", map="inptus:", rules="rules: [a]", layout="trax:")
    )
    names = {mistake.span.source.name.rpartition("/")[2] for mistake in found}
    assert names == {"site.yaml", "map.yaml", "rules.yaml", "layout.yaml"}


def test_the_map_is_found_whatever_else_is_wrong_with_the_site(tmp_path):
    write_files(tmp_path, {"site.yaml": "logic: gone.st\nweb: 7\nio_map: map.yaml", "map.yaml": FULL_MAP})
    assert map_source(tmp_path).text == map_source(tmp_path / "map.yaml").text == FULL_MAP


def test_another_file_is_not_taken_for_a_faulty_site(tmp_path):
    (mistake,) = mistakes(load_site, write_files(tmp_path, {"map.yaml": FULL_MAP}) / "map.yaml")
    assert "site.yaml" in mistake.hint


def test_each_form_of_rule_is_a_premise_and_a_claim(site):
    rules = site(
        rules="""
        assume: NOT (up AND seated)
        rules:
          one_way: {always: NOT (lower AND raise)}
          warns: {when: NOT island, within: 200ms, then: NOT xr, assume: [ok]}
          siren: {only: lower, after: warned, for: 6min, assume_no_fault: true}
        """
    ).rules
    assert [(r.premise and r.premise.text, r.premise_held, r.claim.text, r.claim_held) for r in rules] == [
        (None, 0, "NOT (lower AND raise)", 0),
        ("NOT island", 200_000_000, "NOT xr", 0),
        ("lower", 0, "warned", 360_000_000_000),
    ]
    assert [rule.assume_no_fault for rule in rules] == [False, False, True]
    assert [fact.text for fact in rules[1].assume] == ["NOT (up AND seated)", "ok"]


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("{description: x}", "says nothing"),
        ("{when: a}", "no `then`"),
        ("{when: a, tehn: b}", "Did you mean `then`?"),
        ("{when: a, then: b, for: 1s}", "`for` does not go with `when`"),
        ("{always: a, within: 1s}", "`within` does not go with `always`"),
        ("{always: }", "empty"),
        ("a AND b", "keys and values"),
    ],
)
def test_a_rule_of_no_known_form_is_refused(site, rule, words):
    (mistake,) = mistakes(lambda: site(rules=f"rules:\n  r: {rule}"))
    assert mistake.span.line == 2 and words in str(mistake)


def test_rules_are_not_passed_over_for_the_spelling_of_their_file(site, tmp_path):
    write_files(tmp_path / "pump", {"Rules.yml": "rules: {r: {always: a}}"})
    assert [rule.name for rule in site().rules] == ["r"]


def test_a_shipped_site_is_found_by_name_unless_a_site_of_that_name_is_here(tmp_path, monkeypatch):
    name, folder = next(iter(shipped_sites().items()))
    monkeypatch.chdir(tmp_path)
    assert load_site(name.upper()).folder == folder
    assert f"`{name}`" in mistakes(load_site, name + "e")[0].hint
    write_files(tmp_path / name, {"site.yaml": "logic: a.st", "a.st": PROGRAM})
    assert load_site(name).folder == tmp_path / name


def test_reading_a_site_loads_no_protocol_library():
    code = "import sys, wayside.site; print(*{'asyncua', 'pymodbus', 'rich', 'aiohttp'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
