"""Starting a site of one's own, as a self-contained copy of another or from another editor's project."""

from __future__ import annotations

import re
from pathlib import Path

from wayside.lang.dialects import is_xml
from wayside.site.finding import project_in
from wayside.site.loader import Site, load_site
from wayside.site.project import MAP_NAME, project_files
from wayside.site.saving import save_new
from wayside.site.shipped import shipped_sites
from wayside.site.yaml.tree import Mapping, Sequence, Text, parse_yaml, yaml_scalar
from wayside.text.diagnostics import InputError, Source
from wayside.text.durations import format_duration
from wayside.text.reader import read_source

STARTER = Path(__file__).with_name("starter")

_COMPANIONS = re.compile(r"(layout|rules|hazards)\.ya?ml|readme(\.\w+)?", re.IGNORECASE)
#: The manual does not go with a copy, so these keep only their words.
_LINK_TO_MANUAL = re.compile(rb"\[([^]]*)\]\(\.\./[^)]*\)")


def create_site(folder: Path, model: str | Path = STARTER, notes: list[str] | None = None) -> list[str]:
    """Copy the site `model` into `folder`, named after it, and return the files written.

    Nothing is written if any of them exists. Passwords and private keys are never copied. What the
    engineer must check in a site that was made from a project is added to `notes`.
    """
    site, name = load_site(project_in(Path(model)) or model), folder.resolve().name
    if site.is_lone_program and is_xml(site.logic[0]):
        made = project_files(site, name, [] if notes is None else notes)
        files = {place: text.encode() for place, text in made.items()}
        if folder.resolve() != site.folder.resolve():
            files[site.path.name] = _content(site.path)
    else:
        files = _files_of(site, name)
    save_new(folder, files)
    return list(files)


def _files_of(site: Site, name: str) -> dict[str, bytes]:
    if site.is_lone_program:
        scan, logic = format_duration(site.period), yaml_scalar(site.path.name)
        settings = f"format: 1\nname: {yaml_scalar(name)}\nscan: {scan}\nlogic: [{logic}]\n"
        return {"site.yaml": settings.encode(), site.path.name: _content(site.path)}
    source = read_source(site.path)
    root = parse_yaml(source, [])
    assert isinstance(root, Mapping)
    keys = {key.lower().replace("-", "_"): value for key, value in root.items()}
    files = {"site.yaml": b""}
    files |= {p.name: _content(p) for p in sorted(site.folder.iterdir()) if _COMPANIONS.fullmatch(p.name)}
    if "README.md" in files and site.folder in shipped_sites().values():
        files["README.md"] = _LINK_TO_MANUAL.sub(rb"\1", files["README.md"])
    for path in sorted(site.folder.glob("scenarios/**/*")):
        if path.is_file():
            files[path.relative_to(site.folder).as_posix()] = _content(path)

    edits: list[tuple[Text, str]] = []
    if isinstance(title := keys.get("name"), Text) and title:
        edits.append((title, name))
    if site.plant_mistakes:
        raise InputError(site.plant_mistakes)
    for key in ("logic", "plant") if site.plant else ("logic",):
        listed = keys[key]
        for n, written in enumerate(listed if isinstance(listed, Sequence) else [listed]):
            assert isinstance(written, Text)
            path = Path(site.files[f"{key} {n}"].name)
            edits.append((written, _add(files, _inside(path, site.folder) or path.name, path)))
    if site.map_path:
        assert isinstance(keys["io_map"], Text)
        edits.append((keys["io_map"], _add(files, MAP_NAME, site.map_path)))
        for device in site.io_map.devices.values():
            for path in device.public_files():
                if path.is_file() and (place := _inside(path, site.map_path.parent)):
                    files[place] = _content(path)
    files["site.yaml"] = _edited(source, edits).encode()
    return files


def _inside(path: Path, folder: Path) -> str | None:
    path, folder = path.resolve(), folder.resolve()
    return path.relative_to(folder).as_posix() if path.is_relative_to(folder) else None


def _add(files: dict[str, bytes], name: str, path: Path) -> str:
    """Add a file under `name`, or under a numbered form of it if that is taken."""
    wanted, number = Path(name), 1
    while name in files:
        number += 1
        name = wanted.with_stem(f"{wanted.stem}_{number}").as_posix()
    files[name] = _content(path)
    return name


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError.at(None, f"cannot read {path}: {error.strerror}", "Check its owner.") from None


def _edited(source: Source, edits: list[tuple[Text, str]]) -> str:
    """The text with some scalars replaced, and its comments and layout as they were."""
    lines = list(source.lines)
    for old, new in sorted(edits, key=lambda edit: (edit[0].span.line, edit[0].span.column), reverse=True):
        span = old.span
        if old == new:
            continue
        line = lines[span.line - 1]
        rest = line[span.column - 1 + span.length :] if old.last_line == span.line else ""
        lines[span.line - 1 : old.last_line] = [line[: span.column - 1] + yaml_scalar(new) + rest]
    return "\n".join(lines)
