"""The package keeps the shape that docs/architecture.md describes. import-linter holds the imports."""

import ast
import re
from collections import Counter
from functools import cache

from tests.support import ROOT
from wayside.registry import PROTOCOLS

PACKAGE, TESTS = ROOT / "runtime/wayside", ROOT / "tests"
MODULES = sorted(PACKAGE.rglob("*.py"))
FOLDERS = Counter(path.parent.relative_to(PACKAGE).as_posix() for path in MODULES)


@cache
def outline(path):
    """A module's docstring, and the names of its classes."""
    tree = ast.parse(path.read_text())
    return ast.get_docstring(tree), [node.name for node in ast.walk(tree) if isinstance(node, ast.ClassDef)]


def test_no_folder_but_cli_has_more_than_twenty_modules():
    assert {folder for folder, count in FOLDERS.items() if count > 20} <= {"cli"}


def test_every_folder_and_module_says_what_it_is_for():
    paths = {*MODULES, *(PACKAGE / folder / "__init__.py" for folder in FOLDERS)}
    assert [path for path in paths if not outline(path)[0]] == []


def test_the_architecture_page_names_every_package():
    page = (ROOT / "docs/architecture.md").read_text()
    assert [folder for folder in FOLDERS if "/" not in folder != "." and f"`{folder}/`" not in page] == []


def test_the_tests_mirror_the_package():
    tested = {path.parent.relative_to(TESTS).as_posix() for path in TESTS.rglob("test_*.py")}
    # These two try the whole product: against its release, and on the shipped sites.
    assert {
        folder for folder in tested if folder.split("/")[0] not in ("released", "sites")
    } <= FOLDERS.keys()
    assert {folder.split("/")[0] for folder in FOLDERS} <= {folder.split("/")[0] for folder in tested}


def test_only_the_railway_and_its_users_speak_of_trains():
    general = (
        path
        for path in PACKAGE.rglob("*")
        if path.suffix in (".py", ".js", ".css", ".html", ".yaml", ".st")
        and path.relative_to(PACKAGE).parts[0] not in ("rail", "library", "demo", "cli")
    )
    assert [
        path for path in general if re.search(r"(?<![a-z])train|Train|(?<![A-Z])TRAIN", path.read_text())
    ] == []


def test_only_the_registry_and_its_own_folder_name_a_protocol():
    # Not an import-linter contract, whose list of protocols would be a second registration.
    for package in PROTOCOLS:
        name = package.rpartition(".")[2]
        named = re.compile(rf"protocols\.{name}\b|from wayside\.protocols import .*\b{name}\b")
        outside = (path for path in MODULES if PACKAGE / "protocols" / name not in path.parents)
        assert [path for path in outside if named.search(path.read_text())] == [PACKAGE / "registry.py"]


def test_no_two_classes_have_one_name():
    names = Counter(name for path in MODULES for name in outline(path)[1])
    assert [name for name, count in names.items() if count > 1] == []
