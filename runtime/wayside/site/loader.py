"""Reading all of a site's files."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeGuard, TypeVar

from wayside.lang.dialects import dialect_of
from wayside.lang.editions import EDITION
from wayside.lang.front_ends import is_logic_file
from wayside.lang.provided import NOTHING, Provided
from wayside.library import whole_library
from wayside.site.files import Files, SiteReader, beside, fingerprint
from wayside.site.finding import find_site
from wayside.site.layout import Layout, layout_warnings, read_layout
from wayside.site.lone_scan import fitting_period
from wayside.site.map.io_map import IoMap
from wayside.site.map.reader import read_io_map
from wayside.site.provided import names_layout, provided_to
from wayside.site.rules import FieldRule, Rule, read_rules
from wayside.site.server_settings import ServerSettings
from wayside.site.settings import (
    DEFAULT_PERIOD,
    DEFAULT_WATCHDOG,
    DialectName,
    Engine,
    Period,
    RecorderSettings,
    SiteKeys,
    site_model,
)
from wayside.site.yaml.fields import FilePath, Several
from wayside.site.yaml.reader import Document, Model, plain_key, validate
from wayside.site.yaml.tree import Mapping, Node, mapping_at, parse_yaml, salvage_keys
from wayside.text.diagnostics import Diagnostic, InputError, Source, Span

T = TypeVar("T")
S = TypeVar("S", bound=ServerSettings)

_MENTIONS_MAP = re.compile(r"^[^#\n]*(io.?map|\.ya?ml)", re.MULTILINE | re.IGNORECASE)


@dataclass(frozen=True)
class Site:
    """Everything that a site's files say, checked. The logic is read but not yet compiled.

    `path` is the absolute path of site.yaml or of the lone file, and `load_site(site.path)` reads the site
    again. `checksum` covers the text and dialect of the logic, the text of the I/O map, and the constants
    that are `provided` by the layout, but not the `library` blocks. `fingerprint` covers all of `files`.
    `servers` has those that are on, by their keys. `plant_mistakes` tells of the plant's files that could not
    be read: they must not keep the controller from running. `field_rules` are kept apart from `rules`, so
    that the controller never compiles them.
    """

    name: str
    path: Path
    logic: tuple[Source, ...]
    checksum: str
    files: Files = field(default_factory=dict, repr=False)
    fingerprint: str = ""
    library: tuple[Source, ...] = field(default_factory=whole_library, repr=False)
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
    plant: tuple[Source, ...] = ()
    plant_mistakes: tuple[Diagnostic, ...] = ()
    field_rules: tuple[FieldRule, ...] = ()
    engine: Engine = "auto"
    engine_span: Span | None = None
    provided: Provided = field(default=NOTHING, repr=False)

    def in_python(self) -> Site:
        """For work that runs too few scans to repay the making of machine code."""
        return replace(self, engine="python")

    def server(self, kind: type[S]) -> S:
        """The settings of a server that is on."""
        settings = self.servers[kind.key]
        assert isinstance(settings, kind)
        return settings

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def has_plant(self) -> bool:
        return bool(self.plant or self.plant_mistakes)

    @property
    def is_lone_program(self) -> bool:
        return is_logic_file(self.path)


def load_site(spec: str | Path, stored: Files | None = None) -> Site:
    """Read a site folder, a site.yaml, a shipped site or a lone file. With `stored`, `spec` is the file.

    Raises InputError if a YAML file is faulty, and then with the mistakes of the logic and the rules too.
    """
    return read_site(site_reader(spec, stored))


def site_reader(spec: str | Path, stored: Files | None = None) -> SiteReader:
    return SiteReader(find_site(spec) if stored is None else Path(spec), stored)


def read_site(reader: SiteReader) -> Site:
    """As `load_site`, for a caller that wants to know afterwards which files were looked for."""
    path, source = reader.path, reader.own()
    if is_logic_file(path):
        own, checksum, period = reader.read, _checksum([source]), fitting_period(source)
        return Site(path.stem, path.absolute(), (source,), checksum, own, fingerprint(own), period=period)
    errors: list[Diagnostic] = []

    def attempt(read: Callable[[list[Diagnostic]], T]) -> T | None:
        found: list[Diagnostic] = []
        try:
            return read(found)
        except InputError as error:
            found += error.diagnostics
            return None
        finally:
            errors.extend(found)

    root = attempt(lambda found: parse_yaml(source, found))
    if reader.from_disk and path != beside(path.parent, "site") and not _is_site(root):
        hint = "Name the site's folder, or its site.yaml."
        raise (
            InputError(errors)
            if root is None
            else InputError.at(root.span, "this is not a site's file", hint)
        )
    file = (
        None if root is None else attempt(lambda found: validate(root, site_model(), found, keep_going=True))
    )
    errors += _check_settings(file) if file else ()
    named, settings_sound = file or _named_files(source, root), not errors
    rules = attempt(lambda found: read_rules(text, found) if (text := reader.optional("rules")) else ()) or ()
    dialect = named.dialect or ""
    logic = [
        attempt(lambda _: reader.named(f"logic {n}", each, named.span_of("logic", n), dialect))  # noqa: B023
        for n, each in enumerate(named.logic)
    ]
    # The map is None where it is faulty, or may be named by a key that is.
    map_text, io_map = None, None if not settings_sound and _MENTIONS_MAP.search(source.text) else IoMap()
    if map_path := named.io_map:
        map_text = attempt(lambda _: reader.named("io_map", map_path, named.span_of("io_map")))
        io_map = attempt(lambda _: read_io_map(map_text)) if map_text else None
    mistakes = len(errors)
    layout = attempt(lambda _: read_layout(text, io_map) if (text := reader.optional("layout")) else None)
    field_rules = tuple(rule for rule in rules if isinstance(rule, FieldRule))
    if layout_sound := len(errors) == mistakes:
        errors += (problem for rule in field_rules for problem in rule.problems(layout))
    sources = tuple(filter(None, logic))
    if file is None or io_map is None or errors:
        # Imported here, since most commands that read a site compile nothing.
        from wayside.site.logic import logic_mistakes

        scan = named.scan if settings_sound or "scan" in named.model_fields_set else None
        once = list(dict.fromkeys(logic))
        # A layout that has not been checked against the map gives no constants.
        known = (
            provided_to(sources, layout) if (layout_sound and io_map) or not names_layout(sources) else None
        )
        errors += logic_mistakes(once, scan, io_map, map_text, rules, bool(named.plant), known)
        raise InputError(errors)
    provided = provided_to(sources, layout)
    plant, plant_mistakes = _read_plant(reader, file)
    return Site(
        name=file.name or Path(os.path.realpath(path)).parent.name,
        path=path.absolute(),
        logic=sources,
        checksum=_checksum([*sources, *([map_text] if map_text else [])], provided),
        files=reader.read,
        fingerprint=fingerprint(reader.read),
        period=file.scan,
        watchdog=file.watchdog,
        io_map=io_map,
        rules=tuple(rule for rule in rules if not isinstance(rule, FieldRule)),
        layout=layout,
        servers=file.servers,
        recorder=file.recorder,
        description=file.description,
        map_path=file.io_map,
        warnings=(*io_map.warnings, *layout_warnings(layout, io_map)),
        engine=file.engine,
        engine_span=file.span_of("engine") if file.engine == "native" else None,
        plant=plant,
        plant_mistakes=plant_mistakes,
        field_rules=field_rules,
        provided=provided,
    )


def _read_plant(reader: SiteReader, file: SiteKeys) -> tuple[tuple[Source, ...], tuple[Diagnostic, ...]]:
    sources, mistakes = [], list[Diagnostic]()
    for n, path in enumerate(file.plant):
        try:
            sources.append(reader.named(f"plant {n}", path, file.span_of("plant", n)))
        except InputError as error:
            mistakes += error.diagnostics
    return tuple(dict.fromkeys(sources)), tuple(mistakes)


def map_source(spec: str | Path) -> Source:
    """The text of an I/O map, given its own file or its site. The rest of the site may be faulty."""
    reader = SiteReader(find_site(spec))
    source = reader.own()
    try:
        root = parse_yaml(source, [])
    except InputError:
        if not (root := salvage_keys(source, ["io_map"])):
            raise
    if not _is_site(root):
        return source
    if not (wanted := _only(root, ["io_map"])):
        raise InputError.at(root.span, "this site has no I/O map", "Name one in `io_map`.")
    file = validate(wanted, _NamesMap, [])
    return reader.named("io_map", file.io_map, file.span_of("io_map"))


def _is_site(root: Node | None) -> TypeGuard[Mapping]:
    return isinstance(root, Mapping) and bool(_only(root, ["logic", "io_map"]))


def _only(root: Mapping, keys: Collection[str]) -> Mapping:
    wanted = mapping_at(root.span)
    wanted.update({key: value for key, value in root.items() if plain_key(key) in keys})
    return wanted


class _NamesMap(Model):
    io_map: FilePath


class _NamesFiles(Document):
    """The keys that lead to a site's other files, so that a faulty site.yaml does not hide their mistakes."""

    logic: Several[FilePath] = ()
    io_map: FilePath | None = None
    plant: Several[FilePath] = ()
    scan: Period = DEFAULT_PERIOD
    dialect: DialectName | None = None


def _named_files(source: Source, root: Node | None) -> _NamesFiles:
    keys = _NamesFiles.model_fields
    try:
        sound = _only(root, keys) if isinstance(root, Mapping) else salvage_keys(source, keys)
        return validate(sound, _NamesFiles, [], keep_going=True)
    except InputError:
        return _NamesFiles()


def _checksum(sources: list[Source], provided: Provided = NOTHING) -> str:
    # To name the dialect that a file follows anyway changes nothing.
    chosen = [it.dialect for it in sources if it.dialect not in ("", dialect_of(replace(it, dialect="")))]
    texts = [*(source.text for source in sources), *filter(None, [provided.text]), *chosen]
    return hashlib.sha256("\0".join(texts).encode()).hexdigest()[:16]


def _check_settings(file: SiteKeys) -> Iterator[Diagnostic]:
    if not file.logic:
        yield Diagnostic(
            file.key_span("logic"), "the site has no logic", "List its files: `logic: [main.st]`."
        )
    files = [Path(os.path.realpath(path)) for path in file.logic]  # `resolve` raises for a link that loops.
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
