"""JSON documents, JSON Schemas and the results of commands, as lines."""

import json

_TYPES = {
    dict: "object",
    list: "array",
    str: "string",
    bool: "boolean",
    int: "integer",
    float: "number",
    type(None): "null",
}
# The solver chooses what a counterexample's scans set and show. A device has a count only for the errors
# that it has had. Which alarms are listed, and in what state, depends on whether a scan was missed.
_OPAQUE = ("scans[].set", "scans[].values", ".error_counts", ".alarm_list", ".listed[]")


def shape(label, value, path="$"):
    """The path and type of every part of a document. An array inside an array is a tuple."""
    yield f"{label} {path}: {_TYPES[type(value)]}"
    if isinstance(value, dict) and not path.endswith(_OPAQUE):
        for key, part in value.items():
            yield from shape(label, part, f"{path}.{key}")
    elif isinstance(value, list):
        for place, part in enumerate(value):
            yield from shape(label, part, f"{path}[{place if path.endswith('[]') else ''}]")


def note_result(facts, label, result):
    """Note a command's exit status, and its JSON if it printed any. `label` is `command (circumstance)`."""
    facts["exits"].add(f"{label}: {result.returncode}")
    if "--json" in result.args and result.stdout:
        facts["json"].update(shape(label.partition(" (")[0], json.loads(result.stdout)))


def schema_keys(label, schema):
    """Each key that a schema allows, with its types and choices, and whether it may be left out."""

    def walk(node, path, within):
        if not isinstance(node, dict):
            return
        if (name := node.get("$ref")) and name not in within:
            yield from walk(schema["$defs"][name.rpartition("/")[2]], path, {*within, name})
        for choice in (*node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ())):
            yield from walk(choice, path, within)
        types = node.get("type", [])
        for type in [types] if isinstance(types, str) else types:
            yield f"{label} {path}: {type}"
        for value in [node["const"]] if "const" in node else node.get("enum", ()):
            yield f"{label} {path} = {json.dumps(value)}"
        for key, part in node.get("properties", {}).items():
            if key not in node.get("required", ()):
                yield f"{label} {path}.{key} is optional"
            yield from walk(part, f"{path}.{key}", within)
        for place, part in enumerate(node.get("prefixItems", ())):
            yield from walk(part, f"{path}[{place}]", within)
        yield from walk(node.get("items"), f"{path}[]", within)
        yield from walk(node.get("additionalProperties"), f"{path}.*", within)

    return walk(schema, "$", set())
