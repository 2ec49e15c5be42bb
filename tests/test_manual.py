"""The manual's examples work, its links lead somewhere, and its generated pages are current."""

import re

from docs.generate import pages
from tests.support import ROOT, wayside

MANUAL = [ROOT / "README.md", *ROOT.glob("docs/**/*.md"), *ROOT.glob("config/*/README.md")]


def examples(page, language):
    blocks = re.findall(r"^```(\w*)\n(.*?)^```", (ROOT / "docs" / page).read_text(), re.DOTALL | re.MULTILINE)
    return [text for found, text in blocks if found == language]


def anchors(path):
    headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_generated_pages_are_current():
    assert [path.name for path, text in pages().items() if path.read_text() != text] == [], "run `make docs`"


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
