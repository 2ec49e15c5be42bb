"""Finding a site's scenario files, and reading each as the runs that it stands for."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from wayside.registry import for_railway
from wayside.sim.scenario import Rows, Scenario
from wayside.site import Site
from wayside.site.layout import for_layout
from wayside.site.yaml.cross_checks import validate_and_check
from wayside.site.yaml.reader import Model, fits, validate
from wayside.site.yaml.tree import Mapping, Node, mapping_at, parse_yaml
from wayside.text.diagnostics import Diagnostic, InputError, Source, nearest
from wayside.text.reader import read_source

MAX_RUNS = 5000
_SUFFIXES = (".yaml", ".yml")
_WORD = re.compile(r"<(\w+)>")


@dataclass(frozen=True)
class Case:
    """One run: a scenario file, or one row of its `each`."""

    name: str
    path: Path
    scenario: Scenario


class _Variants(Model):
    each: Rows = ()


def find_scenarios(site: Site, specs: Sequence[str] = ()) -> list[Path]:
    """The files that `specs` mean, each a file, a folder or a name in scenarios/. By default, all there."""
    folder = site.folder / "scenarios"
    if folder.is_relative_to(Path.cwd()):
        folder = folder.relative_to(Path.cwd())
    own = _files_in(folder)
    if not specs and not own:
        raise InputError.at(None, f"there is no scenario in {folder}", "Write one there, or name a file.")
    paths, errors = [], []
    for spec in specs:
        path = Path(spec)
        named = [file for file in own if spec.lower() in (file.stem.lower(), file.name.lower())]
        try:
            found = [path] if path.is_file() else named or _files_in(path)
        except (OSError, ValueError):
            found = []
        if not found:
            hint = nearest(path.stem, [file.stem for file in own], f"Name a file, or a scenario in {folder}.")
            errors.append(Diagnostic(None, f"there is no scenario `{spec}`", hint))
        paths += found
    if errors:
        raise InputError(errors)
    return list(dict.fromkeys(paths)) if specs else own


def has_scenarios(site: Site) -> bool:
    return bool(_files_in(site.folder / "scenarios"))


def read_cases(
    path: Path, site: Site, check: Callable[[Scenario], Iterable[Diagnostic]], errors: list[Diagnostic]
) -> list[Case]:
    """The file's runs. Its mistakes, and those that `check` finds, are added to `errors`."""

    def read(root: Node) -> Scenario:
        model = for_layout(Scenario, site.layout)
        if model is Scenario and not fits(root, model):
            model = for_railway(Scenario)
        return validate_and_check(root, model, check, errors)

    cases = []
    try:
        source = read_source(path)
        root = parse_yaml(source, errors)
        rows = list(_rows(root, errors)) if isinstance(root, Mapping) else []
        if not rows:
            return [Case(path.stem, path, read(root))]
        for words in rows:
            scenario = read(parse_yaml(_filled(source, words), errors))
            varying = [word for key, word in words.items() if any(row.get(key) != word for row in rows)]
            cases.append(Case(f"{path.stem}[{', '.join(varying)}]" if varying else path.stem, path, scenario))
    except InputError as error:
        errors += [found for found in error.diagnostics if found not in errors]
    return cases


def _files_in(folder: Path) -> list[Path]:
    try:
        files = [file for file in folder.iterdir() if file.suffix.lower() in _SUFFIXES]
    except OSError:
        return []
    return sorted(file for file in files if not file.name.startswith("."))


def _rows(root: Mapping, errors: list[Diagnostic]) -> Iterator[dict[str, str]]:
    # The rest of the file cannot be read until its words are filled in.
    only_each = mapping_at(root.span)
    only_each.update({key: value for key, value in root.items() if key.lower() == "each"})
    if not only_each:
        return
    variants = validate(only_each, _Variants, errors)
    if sum(math.prod(map(len, row.values())) for row in variants.each) > MAX_RUNS:
        raise InputError.at(variants.key_span("each"), f"this makes more than {MAX_RUNS} runs", "Split it.")
    for n, row in enumerate(variants.each):
        for key, values in row.items():
            if not values or any("\n" in value.text for value in values):
                hint = "Give a value on one line, or a list of them."
                raise InputError.at(variants.key_span("each", n, key), f"`{key}` cannot be filled in", hint)
        for chosen in itertools.product(*row.values()):
            yield {key: value.text for key, value in zip(row, chosen, strict=True)}


def _filled(source: Source, words: dict[str, str]) -> Source:
    return Source(source.name, _WORD.sub(lambda found: words.get(found[1].lower(), found[0]), source.text))
