import pytest

from wayside.cli.force import command
from wayside.text.diagnostics import InputError


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"name": "pump"}, "there is no value to force `pump` to"),
        ({"name": "pump", "value": "on", "release": True}, "--release takes no value"),
        ({"name": "pump", "value": "on", "length": "soon"}, "--for: "),
    ],
)
def test_a_mistaken_force_is_refused_before_any_site_is_asked(arguments, message):
    with pytest.raises(InputError, match=message):
        command("no such site", **arguments)
