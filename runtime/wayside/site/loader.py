"""Finding a site and reading all of its files."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeGuard, TypeVar

from wayside.lang.front_ends import is_logic_file
from wayside.library import library_sources
from wayside.site.layout import Layout, load_layout
from wayside.site.map.io_map import IoMap
from wayside.site.map.reader import read_io_map
from wayside.site.rules import Rule, load_rules
from wayside.site.server_settings import ServerSettings
from wayside.site.settings import (
    DEFAULT_PERIOD,
    DEFAULT_WATCHDOG,
    RecorderSettings,
    SiteKeys,
    site_model,
)
from wayside.site.shipped import shipped_sites
from wayside.site.yaml.fields import ExistingFile
from wayside.site.yaml.reader import Model, plain_key, validate
from wayside.site.yaml.tree import Mapping, Node, mapping_at, parse_yaml
from wayside.text.diagnostics import Diagnostic, InputError, Source, Span, nearest
from wayside.text.reader import read_source

T = TypeVar("T")
S = TypeVar("S", bound=ServerSettings)

#: Counts the changes to what logic does in a scan. A recording is replayed under the edition that made it.
#: 2: presses wait for slow tasks, and the watchdog weighs each operation.
EDITION = 2


@dataclass(frozen=True)
class Site:
    """Everything that a site's files say, checked. The logic is read but not yet compiled.

    `path` is the absolute path of site.yaml or of the lone ST file, and `load_site(site.path)` reads the site
    again. `checksum` covers the text of the logic and of the I/O map, but not of the `library` blocks.
    `servers` has those that are on, by their keys.
    """

    name: str
    path: Path
    logic: tuple[Source, ...]
    checksum: str
    library: tuple[Source, ...] = field(default_factory=library_sources, repr=False)
    period: int = DEFAULT_PERIOD
    watchdog: int = DEFAULT_WATCHDOG
    io_map: IoMap = field(default_factory=IoMap)
    rules: tuple[Rule, ...] = ()
    layout: Layout | None = None
    servers: dict[str, ServerSettings] = field(default_factory=dict)
    recorder: RecorderSettings = field(default_factory=RecorderSettings)
    description: str = ""
    map_path: Path | None = None
    warnings: tuple[Diagnostic, ...] = ()
    edition: int = EDITION

    def server(self, kind: type[S]) -> S:
        """The settings of a server that is on."""
        settings = self.servers[kind.key]
        assert isinstance(settings, kind)
        return settings

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def is_lone_program(self) -> bool:
        return is_logic_file(self.path)


def find_site(spec: str | Path) -> Path:
    """The site.yaml or ST file that `spec` means. What is on disk comes before a shipped site's name."""
    path, shipped = Path(spec), shipped_sites()
    if os.path.isfile(path):  # noqa: PTH113
        return path
    if found := _beside(path, "site"):
        return found
    if folder := shipped.get(str(spec).lower()):
        return folder / "site.yaml"
    if os.path.isdir(path):  # noqa: PTH112
        raise InputError.at(None, f"there is no site.yaml in {path}", "`wayside new DIR` starts a site.")
    hint = f"Name a site folder, a site.yaml, a .st file or a shipped site ({', '.join(shipped)})."
    raise InputError.at(None, f"there is no site `{spec}`", nearest(str(spec), shipped, hint))


def load_site(spec: str | Path) -> Site:
    """Read a site folder, a site.yaml, a shipped site or a lone ST file.

    Raises InputError with the mistakes of all the site's YAML files.
    """
    path = find_site(spec)
    source = read_source(path)
    if is_logic_file(path):
        return Site(path.stem, path.absolute(), (source,), _checksum([source]))
    errors: list[Diagnostic] = []
    root = parse_yaml(source, errors)
    if path != _beside(path.parent, "site") and not _is_site(root):
        raise InputError.at(
            root.span, "this is not a site's file", "Name the site's folder, or its site.yaml."
        )

    def attempt(read: Callable[[], T]) -> T | None:
        try:
            return read()
        except InputError as error:
            errors.extend(error.diagnostics)
            return None

    file = attempt(lambda: validate(root, site_model(), errors, keep_going=True))
    rules_path = _beside(path.parent, "rules")
    rules = attempt(lambda: load_rules(rules_path)) if rules_path else ()
    if file is None:
        raise InputError(errors)
    errors += _check_settings(file)
    logic = attempt(lambda: _read_logic(file, path)) or ()
    # The map is None where it is named but faulty.
    map_text, io_map = None, None if errors and "io_map" in file.written() else IoMap()
    if map_path := file.io_map:
        map_text = attempt(lambda: _read_named(map_path, file.span_of("io_map"), path))
        io_map = attempt(lambda: read_io_map(map_text)) if map_text else None
    layout_path = _beside(path.parent, "layout")
    layout = attempt(lambda: load_layout(layout_path, io_map)) if layout_path else None
    if errors or io_map is None or rules is None:
        raise InputError(errors)
    return Site(
        name=file.name or path.resolve().parent.name,
        path=path.absolute(),
        logic=logic,
        checksum=_checksum([*logic, *([map_text] if map_text else [])]),
        period=file.scan,
        watchdog=file.watchdog,
        io_map=io_map,
        rules=rules,
        layout=layout,
        servers=file.servers,
        recorder=file.recorder,
        description=file.description,
        map_path=file.io_map,
        warnings=io_map.warnings,
    )


def map_source(spec: str | Path) -> Source:
    """The text of an I/O map, given its own file or its site. The rest of the site may be faulty."""
    path = find_site(spec)
    source = read_source(path)
    root = parse_yaml(source, [])
    if not _is_site(root):
        return source
    wanted = mapping_at(root.span)
    wanted.update({key: value for key, value in root.items() if plain_key(key) == "io_map"})
    if not wanted:
        raise InputError.at(root.span, "this site has no I/O map", "Name one in `io_map`.")
    file = validate(wanted, _NamesMap, [])
    return _read_named(file.io_map, file.span_of("io_map"), path)


def _is_site(root: Node) -> TypeGuard[Mapping]:
    return isinstance(root, Mapping) and any(plain_key(key) in ("logic", "io_map") for key in root)


class _NamesMap(Model):
    io_map: ExistingFile


def _beside(folder: Path, stem: str) -> Path | None:
    """The folder's `<stem>.yaml`, also as `.yml` or in another letter case, so that none is passed over."""
    try:
        names = sorted(
            (entry.name for entry in folder.iterdir()), key=lambda name: (name.lower(), name.swapcase())
        )
    except (OSError, ValueError):
        return None
    return next((folder / name for name in names if name.lower() in (f"{stem}.yaml", f"{stem}.yml")), None)


def _read_logic(file: SiteKeys, site_path: Path) -> tuple[Source, ...]:
    sources, errors = [], list[Diagnostic]()
    for position, path in enumerate(file.logic):
        try:
            sources.append(_read_named(path, file.span_of("logic", position), site_path))
        except InputError as error:
            errors += error.diagnostics
    if errors:
        raise InputError(errors)
    return tuple(sources)


def _read_named(path: Path, named_at: Span, site_path: Path) -> Source:
    """Messages name the file as the user named the site: by a relative path, if that was one."""
    if not site_path.is_absolute() and path.is_relative_to(Path.cwd()):
        path = path.relative_to(Path.cwd())
    return read_source(path, named_at)


def _checksum(sources: list[Source]) -> str:
    return hashlib.sha256("\0".join(source.text for source in sources).encode()).hexdigest()[:16]


def _check_settings(file: SiteKeys) -> Iterator[Diagnostic]:
    if not file.logic:
        yield Diagnostic(
            file.key_span("logic"), "the site has no logic", "List its files: `logic: [main.st]`."
        )
    files = [path.resolve() for path in file.logic]
    for position, path in enumerate(files):
        if path in files[:position]:
            yield Diagnostic(file.span_of("logic", position), f"{path.name} is listed twice", "Remove one.")
    listening = [(name, server.listen.canonical) for name, server in file.servers.items()]
    for position, (name, address) in enumerate(listening):
        for other, taken in listening[:position]:
            hosts = {address.host, taken.host}
            if address.port == taken.port and (len(hosts) == 1 or "0.0.0.0" in hosts):
                message = f"`{name}` and `{other}` both listen on port {address.port}"
                yield Diagnostic(file.span_of(name, "listen"), message, "Give each server its own port.")
