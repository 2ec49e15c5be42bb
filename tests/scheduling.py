"""Which tests go to the same xdist worker, so that what they share is made once, and which start first."""

import pytest

#: Started late, one of these would leave the other workers idle at the end.
_LONG = ("tests/proof/test_sites.py", "tests/service/test_edits.py", "tests/sites/test_hazards.py")


@pytest.hookimpl(tryfirst=True)  # Some versions of xdist read the groups in the same hook.
def pytest_collection_modifyitems(items):
    for item in items:
        if not item.get_closest_marker("xdist_group") and (group := _group(item)):
            item.add_marker(pytest.mark.xdist_group(group))
    items.sort(key=lambda item: not item.nodeid.startswith(_LONG))


def _group(item):
    module = item.nodeid.partition("::")[0]
    if module.startswith("tests/sites/") and module not in _LONG:  # These cache each site that they compile.
        parameters = item.callspec.params if hasattr(item, "callspec") else {}
        return parameters.get("site", module)
    fixtures = (found[-1] for found in item._fixtureinfo.name2fixturedefs.values())
    return module if any(fixture.scope == "module" for fixture in fixtures) else None
