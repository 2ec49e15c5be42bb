"""Which tests go to the same xdist worker, and which start first.

There are more workers than cores. At first one takes the tests that wait on real time and one drives the
browser, while the rest compute. Dealt out in file order, they would all wait at once.
"""

import pytest

#: These spend most of their time waiting for timeouts, so they go to one worker.
_WAITING = (
    "tests/checkout/test_command.py",
    "tests/cli/test_safe.py",
    "tests/cli/test_trace.py",
    "tests/protocols/opcua/driver/test_probes.py",
    "tests/protocols/modbus/driver/test_converters.py",
    "tests/protocols/modbus/driver/test_faults.py",
    "tests/protocols/modbus/driver/test_habits.py",
    "tests/protocols/modbus/driver/test_trace.py",
    "tests/protocols/modbus/driver/test_libmodbus_rtu.py",
    "tests/protocols/opcua/driver/test_devices.py",
    "tests/protocols/test_campaign.py::test_a_hundred_runs_over_real_sockets",
    "tests/protocols/test_campaign.py::test_serial_buses_on_pseudo_terminals",
    "tests/service/control/test_client.py",
    "tests/service/scan/test_loop.py",
    "tests/service/server/test_alarm_keeper.py",
    "tests/service/test_retain.py",
    "tests/web/test_routes.py",
)
#: These search for a fixed time. They run in turn while that worker waits, so that they get a whole core.
_BY_THE_CLOCK = "tests/sites/test_hazards.py::test_a_short_search"
#: Started late, one of these would leave the other workers idle at the end.
_FIRST = (
    *_WAITING,
    _BY_THE_CLOCK,
    "tests/web/test_page.py",
    "tests/proof/test_sites.py",
    "tests/service/test_edits.py",
    "tests/sites/",
    "tests/test_package.py",
    "tests/protocols/test_campaign.py",
)


@pytest.hookimpl(tryfirst=True)  # Some versions of xdist read the groups in the same hook.
def pytest_collection_modifyitems(config, items):
    if not hasattr(config, "workerinput"):
        return
    for item in items:
        if not item.get_closest_marker("xdist_group") and (group := _group(item)):
            item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=_turn)


def _turn(item):
    """Lone tests come after the groups, since they fill the last gaps best."""
    rank = next((n for n, start in enumerate(_FIRST) if item.nodeid.startswith(start)), len(_FIRST))
    return rank, not item.get_closest_marker("xdist_group")


def _group(item):
    """Tests that share a costly set-up stay together, so that it is made once."""
    module = item.nodeid.partition("::")[0]
    if item.nodeid.startswith(_WAITING):
        return "waiting"
    if item.nodeid.startswith(_BY_THE_CLOCK):
        return "by the clock"
    if module.startswith("tests/sites/") and module != "tests/sites/test_hazards.py":
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        return parameters.get("site", module)  # These cache each site that they compile.
    fixtures = (found[-1] for found in item._fixtureinfo.name2fixturedefs.values())
    return module if any(fixture.scope == "module" for fixture in fixtures) else None
