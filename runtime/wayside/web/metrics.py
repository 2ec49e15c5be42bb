"""/metrics, in Prometheus's text format."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from wayside.model.alarms import AlarmKind
from wayside.model.hub import Hub
from wayside.model.status import RunState
from wayside.model.timing import Timing
from wayside.text.durations import SECOND


def metrics_text(hub: Hub, pages: int) -> bytes:
    return generate_latest(_Snapshot(hub, pages))


@dataclass(frozen=True)
class _Snapshot(Collector):
    hub: Hub
    pages: int

    def collect(self) -> Iterator[Metric]:
        hub, status, site = self.hub, self.hub.status, self.hub.site
        info = GaugeMetricFamily(
            "wayside_site_info", "The site that is running.", labels=["site", "checksum"]
        )
        info.add_metric([site.name, site.checksum], 1)
        yield info
        yield GaugeMetricFamily("wayside_web_pages", "Open live pages.", self.pages)
        yield GaugeMetricFamily("wayside_scan_reporting", "1 while the scan process reports.", hub.live)
        if not hub.live:
            # The rest would be old figures under a new timestamp.
            return
        yield _gauges(
            "wayside_state",
            "1 for the present state.",
            "state",
            {s.value: s is status.state for s in RunState},
        )
        yield GaugeMetricFamily("wayside_scan_period_seconds", "The scan period.", site.period / SECOND)
        engine = GaugeMetricFamily(
            "wayside_engine_info", "What runs the logic.", labels=["engine", "why_python"]
        )
        engine.add_metric([hub.image.engine, hub.image.why_python], 1)
        yield engine
        yield GaugeMetricFamily(
            "wayside_worst_scan_seconds",
            "The longest scan since the start.",
            status.scan_time.longest / SECOND,
        )
        yield CounterMetricFamily("wayside_scans", "Scans that ran.", status.scans)
        yield CounterMetricFamily(
            "wayside_missed_scans", "Scans skipped for a missed deadline.", status.missed
        )
        for name, text, timing in (
            ("wayside_scan_duration_seconds", "The time that a scan took.", status.scan_time),
            ("wayside_scan_lateness_seconds", "How long after its deadline a scan began.", status.lateness),
        ):
            yield HistogramMetricFamily(name, text, _buckets(timing), timing.total / SECOND)
        active = Counter(alarm.kind for alarm in hub.alarms.values())
        yield _gauges(
            "wayside_alarms_active", "Active alarms.", "kind", {k.value: active[k] for k in AlarmKind}
        )
        yield GaugeMetricFamily("wayside_forces_active", "Forces in place.", len(status.forces))
        yield from self._devices()

    def _devices(self) -> Iterator[Metric]:
        devices, by_device = self.hub.status.devices, ["device"]
        requests = CounterMetricFamily("wayside_device_requests", "Requests to a device.", labels=by_device)
        errors = CounterMetricFamily("wayside_device_errors", "Failed exchanges.", labels=by_device)
        kinds = CounterMetricFamily(
            "wayside_device_errors_by_kind", "Errors of each kind.", labels=["device", "error"]
        )
        latency = HistogramMetricFamily("wayside_device_latency_seconds", "Time to reply.", labels=by_device)
        for name, device in devices.items():
            requests.add_metric([name], device.requests)
            errors.add_metric([name], device.errors)
            # Every device can time out. From 0, Prometheus sees the first timeout as a rise.
            for kind, count in {"timeout": 0, **device.error_counts}.items():
                kinds.add_metric([name, kind], count)
            latency.add_metric([name], _buckets(device.latency), device.latency.total / SECOND)
        yield _gauges(
            "wayside_device_up", "1 while a device answers.", "device", {n: d.ok for n, d in devices.items()}
        )
        yield from (requests, errors, kinds, latency)


def _gauges(name: str, text: str, label: str, values: Mapping[str, int]) -> Metric:
    family = GaugeMetricFamily(name, text, labels=[label])
    for key, value in values.items():
        family.add_metric([key], value)
    return family


def _buckets(timing: Timing) -> list[tuple[str, float]]:
    return [*((repr(bound / SECOND), under) for bound, under in timing.cumulative()), ("+Inf", timing.count)]
