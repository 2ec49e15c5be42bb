"""A failing plan to a smaller one that breaks the same promise."""

from dataclasses import replace

from tests.protocols.campaign.observer import judge
from tests.protocols.campaign.play import play


def shrink(plan, promise):
    """No single fault, habit, point, key or device can be taken from the result."""
    tried = {plan}
    while True:
        for smaller in map(_tidied, _smaller(plan)):
            if smaller.stations and smaller not in tried:
                tried.add(smaller)
                if any(breach.promise == promise for breach in judge(play(smaller))):
                    plan = smaller
                    break
        else:
            return plan


def _without_one(items):
    return (items[:n] + items[n + 1 :] for n in range(len(items)))


def _one_replaced(items, variants):
    return ((*items[:n], new, *items[n + 1 :]) for n, item in enumerate(items) for new in variants(item))


def _smaller(plan):
    yield from (replace(plan, stations=rest) for rest in _without_one(plan.stations))
    yield replace(plan, faults=())
    yield from (replace(plan, faults=rest) for rest in _without_one(plan.faults))
    yield replace(plan, probes=())
    yield from (replace(plan, probes=rest) for rest in _without_one(plan.probes))
    yield from (replace(plan, **{key: None}) for key in ("logic_fault",))
    yield from (replace(plan, **{key: False}) for key in ("linger", "leftovers"))
    yield from (replace(plan, stations=it) for it in _one_replaced(plan.stations, _smaller_stations))
    if plan.storm > 100:
        yield from (replace(plan, storm=int(plan.storm * part)) for part in (0.5, 0.8))


def _smaller_stations(station):
    yield from (replace(station, units=rest) for rest in _without_one(station.units) if rest)
    yield from (replace(station, habits=rest) for rest in _without_one(station.habits))
    yield from (replace(station, units=it) for it in _one_replaced(station.units, _smaller_units))


def _smaller_units(unit):
    yield from (replace(unit, points=rest) for rest in _without_one(unit.points))
    yield from (replace(unit, **change) for change in ({"dead": False}, {"poll": 0}))
    yield from (replace(unit, points=it) for it in _one_replaced(unit.points, _plainer_points))


def _plainer_points(point):
    plain = {"invert": False, "refresh": True, "poll": 0, "hold": False, "missing": False, "order": "ABCD"}
    return (replace(point, **{key: value}) for key, value in plain.items())


def _tidied(plan):
    """Without the faults and probes of what has gone, or of after its storm."""
    units = {unit.name for _, unit in plan.units}
    faults = (f for f in plan.faults if f.unit in units and f.point in ("", *plan.points))
    numbers = {unit.name: [it.number for it in (*at.units, *at.strangers)] for at, unit in plan.units}
    probes = tuple(it for it in plan.probes if it.number in numbers.get(it.device, ()) and it.at < plan.storm)
    return replace(plan, faults=tuple(it for it in faults if it.at <= plan.storm + 20), probes=probes)
