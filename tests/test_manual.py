"""The manual's examples work, its links lead somewhere, and its generated pages are current."""

import re

import typer

from docs.generate import pages
from tests.support import ROOT, wayside
from wayside.cli.main import build_app

MANUAL = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("config/*/README.md")]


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
