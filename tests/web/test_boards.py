import pytest

from tests.web.plant import write_plant
from wayside.engine.build import compile_site
from wayside.site import load_site
from wayside.text.diagnostics import InputError
from wayside.web.boards import Fittings


def boards(folder, panel=None):
    site = load_site(write_plant(folder, layout=panel and f"panel: {panel}"))
    image = compile_site(site).image
    types = {name: image.variables[slot].type for name, slot in image.slots.items()}
    return Fittings(site.io_map, types).boards(site.layout.panel.boards if site.layout else ())


def test_with_no_hints_each_command_gets_the_control_that_fits_its_type(tmp_path):
    (board,) = boards(tmp_path)
    levers = {
        lever["state"]: [position["label"] for position in lever["positions"]] for lever in board["levers"]
    }
    assert levers == {
        "valve": ["N", "R"],
        "auto": ["Off", "On"],
        "jog": ["Off", "On"],
        "speed": ["1", "2", "3"],
    }
    assert [button["command"] for button in board["buttons"]] == ["start"]
    assert [(each["command"], each["limits"]) for each in board["settings"]] == [
        ("setpoint", "0.0 to 10.0"),
        ("divisor", "INT"),
    ]
    assert board["message"]["tag"] == "refusal"


def test_commands_that_no_board_names_get_a_board_of_their_own(tmp_path):
    local, other = boards(tmp_path, "{boards: [{title: Local, buttons: {Jog: jog, Start: START}}]}")
    assert [(button["command"], button["hold"]) for button in local["buttons"]] == [
        ("jog", True),
        ("start", False),
    ]
    assert [lever["state"] for lever in other["levers"]] == ["valve", "auto", "speed"]
    assert other["buttons"] == []


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ("lamps: [{tag: pmup}]", "Did you mean `pump`?"),
        ("message: low", "`low` is of type BOOL"),
        ("in_control: depth", "Name a BOOL variable"),
        ("buttons: {Go: pump}", "there is no command `pump`"),
        ("buttons: {Go: setpoint}", "It must be a BOOL"),
        ("levers: [{label: A, command: start}]", "not momentary"),
        ("levers: [{label: A, command: speed, positions: [Slow, Fast]}]", "has 3 values, not 2"),
        ("levers: [{label: A, normal: valve_normal}]", "all of `normal`, `reverse` and `state`"),
        ("levers: [{label: A, state: valve, normal: auto, reverse: start}]", "It must be momentary"),
    ],
)
def test_a_wrong_hint_is_a_located_error(tmp_path, keys, complaint):
    with pytest.raises(InputError, match=r"layout.yaml:2:\d+: error") as error:
        boards(tmp_path, f"{{boards: [{{title: Local, {keys}}}]}}")
    assert complaint in str(error.value)


@pytest.mark.parametrize(("right", "wrong"), [("main", "mian"), ("east", "up"), ("low", "depth")])
def test_a_repeater_needs_a_track_a_direction_and_a_bool(tmp_path, right, wrong):
    repeater = "{label: Home, track: main, at: 0m, facing: east, at_stop: low}".replace(right, wrong)
    tracks = "tracks: {main: {speed: {east: 80km/h}, circuits: {low: [-1km, 20m]}}}"
    with pytest.raises(InputError, match=rf"layout.yaml:2:\d+: error: .*`{wrong}`"):
        boards(tmp_path, f"{{repeaters: [{repeater}]}}\n{tracks}")
