"""A whole site's proof: the cache, and the processes that share the work."""

import signal
import subprocess
import sys

import pytest

from tests.proof.sites import small_site
from tests.support import wayside
from wayside.host.cache import cache_folder
from wayside.proof.session import SiteProof
from wayside.site import load_site

RULES = """
rules:
  needs_a: {only: y, after: a}
  needs_b: {only: y, after: b, assume: [x > 0]}
"""


@pytest.fixture
def site(tmp_path):
    folder = small_site(tmp_path / "site", "bypass : BOOL;", "y := (a AND b) OR bypass;", "always: TRUE")
    (folder / "rules.yaml").write_text(RULES)
    return folder


def proved(folder, **options):
    proof = SiteProof(load_site(folder), (), 60, None, jobs=1, **options)
    lines = list(proof.prove())
    return lines, [(it["verdict"], it["cached"]) for it in proof.as_json()["rules"]]


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def test_a_proof_from_the_cache_reads_the_same_with_its_assumptions_and_warnings(site):
    first, again = proved(site), proved(site)
    assert first[1] == [("proved", False)] * 2 and again == (first[0], [("proved", True)] * 2)
    assert "assuming x > 0" in str(again[0]) and "nothing assigns `main.bypass`" in str(again[0])
    assert proved(site, use_cache=False) == first


def test_only_the_rule_that_changed_is_proved_again(site):
    proved(site)
    edit(site / "rules.yaml", "after: b,", "after: NOT b,")
    edit(site / "rules.yaml", "rules:", "# A comment.\nrules:")
    assert proved(site)[1] == proved(site)[1] == [("proved", True), ("violated", False)]


@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        ("main.st", "a AND b", "b AND a"),
        ("map.yaml", "coil: 0", "coil: 0, safe: true"),
        ("site.yaml", "logic:", "scan: 20ms\nlogic:"),
        ("rules.yaml", "rules:", "assume: [x < 9]\nrules:"),
    ],
)
def test_no_proof_outlives_a_change_to_what_it_rests_on(site, file, old, new):
    proved(site)
    edit(site / file, old, new)
    assert not any(cached for _, cached in proved(site)[1])


@pytest.mark.parametrize("damage", [b"", b"[]", b"\xff", b'{"assumptions": 3}', None])
def test_a_damaged_entry_is_made_again(site, damage):
    first = proved(site)
    for path in cache_folder("proofs").iterdir():
        altered = path.read_bytes().replace(b"nothing assigns", b"someone assigns") + b" "
        path.write_bytes(altered if damage is None else damage)
    assert proved(site) == first
    assert proved(site)[1] == [("proved", True)] * 2


def test_a_cache_that_others_may_write_is_not_trusted(site):
    first = proved(site)
    cache_folder("proofs").chmod(0o777)
    assert proved(site) == first


def test_a_cache_that_cannot_be_made_costs_nothing_else(site, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(site / "main.st"))
    assert proved(site)[1] == proved(site)[1] == [("proved", False)] * 2


@pytest.mark.slow
def test_several_processes_give_the_same_report(site, tmp_path):
    (site / "rules.yaml").write_text(RULES + "  wrong: {always: y}\n  last: {always: y OR NOT a OR NOT b}\n")
    alone, shared = (wayside("prove", site, "--no-cache", "--jobs", n, cwd=tmp_path) for n in "12")
    assert (shared.returncode, shared.stdout, shared.stderr) == (1, alone.stdout, "")
    assert "3 proved, 1 violated" in shared.stdout


@pytest.mark.slow
def test_ctrl_c_ends_every_process(tmp_path):
    body = "r := LIMIT(0.0, r * r / 7.0 + level * 0.1, 100.0); y := r * r * r > r * 1E4;"
    site = small_site(tmp_path, "r : REAL;", body, "always: NOT y")
    (site / "rules.yaml").write_text("rules:\n  easy: {always: a OR NOT a}\n  hard: {always: NOT y}\n")
    with subprocess.Popen(
        [sys.executable, "-m", "wayside", "prove", site, "--timeout", "1h", "--jobs", "2"],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert b"easy" in process.stdout.readline()
            process.send_signal(signal.SIGINT)
            # The pipes close only once the busy process has gone too.
            assert (process.communicate(timeout=60)[1], process.returncode) == (b"", 130)
        finally:
            process.kill()
