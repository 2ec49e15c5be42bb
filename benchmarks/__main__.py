"""`python -m benchmarks [NAME...]` prints the figures, and exits 1 if one misses its target."""

import importlib
import pkgutil
import sys

import benchmarks


def main(wanted: list[str]) -> int:
    names = [m.name for m in pkgutil.iter_modules(benchmarks.__path__) if not m.name.startswith("_")]
    modules = {name: importlib.import_module(f"benchmarks.{name}") for name in names}
    runnable = {name: module.run for name, module in modules.items() if hasattr(module, "run")}
    if unknown := [name for name in wanted if name not in runnable]:
        print(f"There is no benchmark {unknown[0]}. There are: {', '.join(runnable)}.", file=sys.stderr)
        return 2
    missed = False
    print("| Measure | Measured | Baseline | Target | |\n|---|---|---|---|---|")
    # The soak takes 20 minutes, so the quick figures come first.
    for name in wanted or sorted(runnable, key=lambda name: name == "soak"):
        for figure in runnable[name]():
            verdict = {True: "met", False: "MISSED", None: ""}[figure.met]
            cells = (figure.name, figure.measured, figure.baseline, figure.target, verdict)
            print(f"| {' | '.join(cells)} |", flush=True)
            missed |= figure.met is False
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
