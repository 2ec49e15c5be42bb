import json
import re

import jsonschema
import pytest
import yaml

from tests.site.reading import FULL_MAP, map_of
from tests.support import ROOT, wayside
from wayside.site.scaffold import STARTER

PATTERNS = {
    "site": "site.yaml",
    "io_map": "io_map.yaml",
    "rules": "rules.yaml",
    "layout": "layout.yaml",
    "scenario": "scenarios/*.yaml",
}


def validator(kind):
    schema = json.loads((ROOT / "schemas" / f"{kind}.schema.json").read_text())
    return jsonschema.Draft202012Validator(schema)


def as_an_editor_reads(text):
    """Editors follow YAML 1.2, in which every key is text."""
    return json.loads(json.dumps(yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))))


def complaints(kind, text):
    return [
        f"{error.json_path}: {error.message}"
        for error in validator(kind).iter_errors(as_an_editor_reads(text))
    ]


def test_the_published_schemas_are_those_of_the_models(tmp_path):
    assert wayside("schema", tmp_path).returncode == 0
    made, published = (
        {p.name: p.read_text() for p in folder.iterdir()} for folder in (tmp_path, ROOT / "schemas")
    )
    assert made == published, "run `wayside schema schemas`"


@pytest.mark.parametrize("kind", PATTERNS)
def test_the_shipped_files_fit_their_schema(kind):
    paths = [path for site in (STARTER, *ROOT.glob("config/*")) for path in site.glob(PATTERNS[kind])]
    paths += ROOT.glob("io_maps/*.yaml") if kind == "io_map" else []
    assert paths
    assert {path: found for path in paths if (found := complaints(kind, path.read_text()))} == {}


def test_a_schema_takes_what_wayside_takes_and_finds_a_misspelt_key():
    assert complaints("io_map", FULL_MAP + "x-spare: 1") == []
    assert complaints("site", "logic: main.st\nopcua:\nweb: false\nmodbus: {listen: 5502}") == []
    assert "coyl" in complaints("io_map", FULL_MAP.replace("coil", "coyl"))[0]
    assert "exepct" in complaints("scenario", "steps: [<step>, {<key>: 1, exepct: a}]")[0]
    assert complaints("site", "scan: 10ms") == ["$: 'logic' is a required property"]


def test_the_manual_names_every_key_and_its_map_is_valid():
    page = (ROOT / "docs/reference/files.md").read_text()
    for kind in ("site", "io_map", "rules"):
        schema = validator(kind).schema
        keys = {key for part in (schema, *schema["$defs"].values()) for key in part.get("properties", ())}
        assert {key for key in keys if not re.search(rf"[`.]{key}[`:.]|\n{key}:", page)} == set()
    example = next(block for block in re.findall("```yaml\n(.*?)```", page, re.DOTALL) if "devices:" in block)
    assert len(map_of(example).inputs) == 5
