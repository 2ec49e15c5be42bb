"""The manual's examples work, its links lead somewhere, and its generated pages are current."""

import json
import re

import pytest
import typer

from docs.generate import pages
from tests.support import ROOT, copy_of_wayside, wayside
from wayside.cli.main import build_app

MANUAL = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md"), *ROOT.glob("config/*/README.md")]
#: The reference pages that explain each schema's keys.
SCHEMA_PAGES = {
    "site": ["files.md"],
    "io_map": ["files.md"],
    "rules": ["files.md"],
    "layout": ["layout.md", "interlocking.md", "scenarios.md"],
    "scenario": ["scenarios.md"],
    "hazards": ["hazards.md"],
}


def examples(page, language):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)
    return [text for found, text in blocks if found == language]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def commands(name, command):
    yield name, command
    for word, child in getattr(command, "commands", {}).items():
        yield from commands(f"{name} {word}", child)


def test_generated_pages_are_current():
    assert [path.name for path, text in pages().items() if path.read_text() != text] == [], "run `make docs`"


def test_every_flag_and_argument_is_explained_under_its_command():
    page = (ROOT / "docs/reference/commands.md").read_text()
    missing = []
    for name, command in commands("wayside", typer.main.get_command(build_app())):
        section = page.partition(f"\n## {name}\n")[2].partition("\n## ")[0]
        labels = re.findall(r"^\| `([^`]+)` \| [^|\s]", section, re.MULTILINE)
        for parameter in command.params:
            if parameter.param_type_name == "argument":
                wanted, listed = [parameter.metavar or parameter.name.upper()], labels
            else:
                wanted = [*parameter.opts, *parameter.secondary_opts]
                listed = re.split(r",? ", " ".join(labels))
            missing += [f"{name} {word}" for word in wanted if word not in listed]
    assert missing == []


def test_a_flag_with_fixed_choices_lists_them():
    page = (ROOT / "docs/reference/commands.md").read_text()
    assert r"`--format text\|json" in page
    assert r"`--logic present\|recorded`" in page


@pytest.mark.parametrize("path", sorted(ROOT.glob("schemas/*.json")), ids=lambda path: path.name)
def test_every_key_of_a_schema_is_explained_in_the_reference(path):
    schema = json.loads(path.read_text())
    keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
    names = SCHEMA_PAGES[path.name.removesuffix(".schema.json")]
    text = "".join((ROOT / "docs/reference" / name).read_text() for name in names)
    prose = re.sub(r"^```.*?^```", "", text, flags=re.DOTALL | re.MULTILINE)
    code = " ".join(re.findall(r"`[^`\n]+`", prose))
    # files.md explains `format` once, for every kind of file.
    missing = {key for key in keys - {"format"} if not re.search(rf"[`.]{key}`|[`{{ ]{key}:", code)}
    assert missing == set()


def test_every_link_leads_to_a_file_and_a_heading():
    broken = []
    for page in MANUAL:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []


def test_the_python_example_passes():
    names = {}
    exec(examples("reference/python.md", "python")[0], names)
    names["test_an_occupied_island_warns"]()


def test_the_whole_scenarios_of_the_reference_pass(tmp_path):
    pump, crossing, _moves, each = examples("reference/scenarios.md", "yaml")
    assert wayside("new", tmp_path / "pump").returncode == 0
    for site, text in (("pump", pump), ("jackson", crossing), ("jackson", f"format: 1\n{each}")):
        (tmp_path / "example.yaml").write_text(text)
        result = wayside("sim", site, "example.yaml", cwd=tmp_path)
        assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.slow
def test_the_tutorials_change_breaks_a_rule_and_its_mend_is_proved(tmp_path):
    def replace_line(path, start, new):
        path.write_text(re.sub(rf"(?m)^{start}.*\n", lambda _: new, path.read_text(), count=1))

    def exits():
        return [wayside(command, "pump", cwd=tmp_path).returncode for command in ("sim", "prove")]

    (declaration, logic), (scenario, when) = examples("tutorial.md", ""), examples("tutorial.md", "yaml")
    site = tmp_path / "pump"
    assert wayside("new", site).returncode == 0
    replace_line(site / "main.st", "VAR$", f"VAR\n{declaration}")
    replace_line(site / "main.st", "pump :=", logic)
    (site / "scenarios" / "rests.yaml").write_text(scenario)
    assert exits() == [1, 1]
    replace_line(site / "rules.yaml", "    when:", when)
    assert exits() == [0, 0]


def test_the_example_of_a_new_command_works(tmp_path):
    package, environment = copy_of_wayside(tmp_path)
    (package / "cli/period.py").write_text(examples("../CONTRIBUTING.md", "python")[0])
    assert wayside("period", ROOT / "config/jackson", env=environment).stdout == "10ms\n"


@pytest.mark.slow
def test_the_crossing_tutorial_leads_to_one_metric_track_that_passes(tmp_path):
    def delete(name, pattern):
        text, count = re.subn(pattern, "", (site / name).read_text())
        assert count
        (site / name).write_text(text)

    site, (layout,) = tmp_path / "mill", examples("crossing-tutorial.md", "yaml")
    assert wayside("new", site, "--from", "modern").returncode == 0
    (site / "layout.yaml").write_text(layout)
    delete("io_map.yaml", r"  t2_.*\n")
    delete("main.st", r"  \(\* Track 2(.+\n)+|, t2(?= :)")
    delete("rules.yaml", r"# Track 2(.|\n)*|OR NOT t2_island_tr")
    for path in site.glob("scenarios/track_2*"):
        path.unlink()
    assert "1,250 m" in wayside("check", site).stderr
    (site / "layout.yaml").write_text(layout.replace("1000m", "1400m"))
    assert [(it.returncode, it.stderr) for it in (wayside("check", site), wayside("sim", site))] == [
        (0, "")
    ] * 2
