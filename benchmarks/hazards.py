"""How long a full `wayside hazards` takes on each shipped site."""

import json

from benchmarks.figures import Figure
from benchmarks.prove import timed
from wayside.site.shipped import shipped_sites

LIMITS = {"jackson": 60, "demopolis": 60, "modern": 60}
LIMIT = 600


def run() -> list[Figure]:
    figures = []
    for name in shipped_sites():
        simulating, _ = timed("sim", name)
        searching, result = timed("hazards", name, "--json")
        report, limit = json.loads(result.stdout), LIMITS.get(name, LIMIT)
        trials = sum(event["trials"] for event in report["events"])
        share = report["moments_tried"] * 100 // report["moments"]
        measured = (
            f"{searching:.0f} s, {report['cases']:,} cases, {trials:,} trials, {share} % of the moments"
        )
        measured += f", {len(report['hazards'])} hazards"
        baseline, met = f"`sim` takes {simulating:.1f} s", report["ok"] and searching < limit
        figures.append(Figure(f"`wayside hazards {name}`", measured, baseline, f"under {limit} s", met))
    return figures
