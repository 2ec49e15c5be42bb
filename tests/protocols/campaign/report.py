"""What a run exercised, and a failing run for a person to read."""

from collections import Counter
from math import inf

from tests.protocols.campaign.observer import judge
from tests.protocols.campaign.play import play, virtual_ports
from tests.protocols.campaign.shrink import shrink
from tests.protocols.campaign.texts import logic_text, map_text

COMMAND = "python -m tests.protocols.campaign"
KEYS = ("invert", "heartbeat", "poll", "no_value", "hold")


def exercised(trace):
    """Habits and faults count when they met a request. The rest counts when it is in the plan."""
    plan = trace.plan
    counts = Counter({"runs": 1, "scans": len(trace.scans), "requests": len(trace.exchanges), plan.ending: 1})
    counts.update(station.protocol for station in plan.stations)
    counts.update("gateway" for station in plan.stations if len(station.units) > 1 and not station.wire)
    counts.update("converter" if it.wire.converter else "serial port" for it in plan.stations if it.wire)
    counts.update("overloaded bus" for station in plan.stations if trace.is_overloaded(station))
    counts.update(f"bit_writes {unit.bit_writes}" for _, unit in plan.units if unit.bit_writes)
    for point in plan.points.values():
        counts.update(f"key {key}" for key in KEYS if getattr(point, key))
        counts.update(f"key {key}" for key in ("bit", "index") if getattr(point, key) is not None)
        counts.update({"key refresh": not point.refresh, "key safe": bool(point.safe)})
        counts.update([f"logic {point.logic.kind}"] if point.logic else [])
    return counts + trace.counts


def failure(plan, breach):
    """Shrinks the plan, and shows it with what happened."""
    small = shrink(plan, breach.promise)
    trace = play(small)
    return "\n".join(
        [
            f"Seed {plan.seed} breaks {breach}",
            f"Repeat it with: {COMMAND} --seed {plan.seed}",
            "Shrunk, it is:",
            described(small),
            "What happened, in milliseconds:",
            *timeline(trace),
            *map(str, judge(trace)),
        ]
    )


def described(plan):
    lines = [f"scan {plan.period} ms, storm {plan.storm} ms, {plan.ending}, logic fault {plan.logic_fault}"]
    for station in plan.stations:
        dead = [f"{unit.name} is dead" for unit in station.units if unit.dead]
        missing = [f"{p.name} is missing" for unit in station.units for p in unit.points if p.missing]
        notes = [f"latency {station.latency} ms", *station.habits, *dead, *missing]
        notes += [str(station.wire)] * bool(station.wire)
        lines.append(f"{station.name}: {', '.join(notes)}")
    ports = virtual_ports(plan)
    return "\n".join(
        [*lines, *map(str, (*plan.faults, *plan.probes)), map_text(plan, ports) + logic_text(plan)]
    )


def timeline(trace):
    events, last = [], None
    for scan in trace.scans:
        ok = {name: value for name, value in scan.seen.items() if name.endswith("_ok")}
        if (state := (scan.running, scan.outputs | ok | scan.quality)) != last:
            events.append((scan.at, f"scan{'' if scan.running else ' in FAULT'} {state[1]}"))
            last = state
    for it in trace.exchanges:
        reply = "no reply" if it.replied == inf else f"reply at {it.replied:.1f}"
        reply += " under a newer id" * (it.replied < it.answered)
        events.append(
            (it.sent, f"  {it.unit} {it.kind} {it.text} {it.writes or it.gave or ''}: {reply}{it.mishap}")
        )
    for station, bursts in trace.bursts.items():
        heard = (it for it in bursts if it.kind != "request")
        events += [
            (it.start, f"    {station} {it.kind} {it.data.hex(' ')} until {it.end:.1f}") for it in heard
        ]
    for it in trace.asks:
        events.append((it.began, f"probe of unit {it.probe.number}: {it.probe.request.hex(' ')}"))
        events.append((it.ended, f"the probe gets: {it.answer.hex(' ') if it.answer else it.reason}"))
    for unit, effects in trace.effects.items():
        events += [(it.at, f"{unit} sets {it.values} at its {it.cause}") for it in effects if it.cause]
    for station, upsets in trace.upsets.items():
        events += [(start, f"{station} {what} until {end:.1f}") for start, end, what in upsets]
    events += [(at, f"  {station} connection") for station, knocks in trace.knocks.items() for at in knocks]
    events += [(at, f"alarm {key} {'begins' if on else 'ends'}") for at, key, on in trace.alarms]
    events += [(start, f"the process stands still until {end:.1f}") for start, end in trace.stalls]
    if stop := trace.stop:
        events += [(stop.began, "stop"), (stop.ended, f"stopped, unconfirmed: {stop.unconfirmed}")]
    return [f"{at:8.1f} {text}" for at, text in sorted(events)]
