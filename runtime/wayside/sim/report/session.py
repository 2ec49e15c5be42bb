"""Runs a suite, and writes each run's chart and waveform as it goes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from wayside.sim.report.chart import timing_chart
from wayside.sim.report.files import paths_for, write_report
from wayside.sim.report.traces import choose_traced, vcd_text
from wayside.sim.runner import Result, run_case
from wayside.sim.suite import Suite
from wayside.sim.why.failures import FailureExplainer


def run_suite(
    suite: Suite,
    *,
    chart: Path | None = None,
    vcd: Path | None = None,
    show: Sequence[str] = (),
    every_scan: bool = False,
    explained: int = 0,
) -> Iterator[Result]:
    """Each case's result in turn, without its trace. `show` is patterns of the variables to record.

    So many failures of each run are `explained`.
    """
    explainer = FailureExplainer(suite)
    chosen = choose_traced(suite.image, show)
    traced = chosen if chart or vcd else []
    names = [case.name for case in suite.cases]
    charts = paths_for(chart, names, ".svg") if chart else []
    waveforms = paths_for(vcd, names, ".vcd") if vcd else []
    for n, case in enumerate(suite.cases):
        result = run_case(suite, case, every_scan=every_scan, traced=traced)
        if charts:
            write_report(charts[n], timing_chart(result, suite.image, traced, steady_too=bool(show)))
        if waveforms:
            write_report(waveforms[n], vcd_text(result, suite.image, traced))
        yield explainer.explained(replace(result, trace=()), explained)
