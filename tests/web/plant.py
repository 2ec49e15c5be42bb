"""A small site with no layout, one of each kind of command, and text that would be markup if it could."""

from tests.support import free_port, write_files

MARKUP = '<img src=x onerror="document.title=1">'

LOGIC = """
VAR_GLOBAL
    refusal : STRING;
    valve : BOOL;
END_VAR
FUNCTION_BLOCK COUNTER
VAR_INPUT step : BOOL; END_VAR
VAR_OUTPUT total : INT; END_VAR
IF step THEN total := total + 1; END_IF;
END_FUNCTION_BLOCK
PROGRAM main
VAR
    starts, stops : COUNTER;
    share : INT;
END_VAR
(* <script>document.title = 1</script> *)
starts(step := start);
stops(step := FALSE);
IF valve_reverse AND low THEN refusal := '<b>The tank is low</b>';
ELSIF valve_reverse THEN valve := TRUE; refusal := '';
ELSIF valve_normal THEN valve := FALSE; refusal := '';
END_IF;
share := 100 / divisor;
pump := low AND auto;
END_PROGRAM
"""

MAP = f"""
format: 1
devices:
  rack: {{protocol: modbus-tcp, host: 127.0.0.1, port: 15020}}
inputs:
  low: {{device: rack, discrete_input: 0, description: '{MARKUP}'}}
  depth: {{device: rack, input_register: 0, type: REAL, encoding: uint16, unit: m, description: Wet well}}
outputs:
  pump: {{device: rack, coil: 0}}
commands:
  start: {{momentary: true}}
  valve_normal: {{momentary: true}}
  valve_reverse: {{momentary: true}}
  auto: {{}}
  jog: {{}}
  speed: {{type: INT, min: 1, max: 3, initial: 1}}
  setpoint: {{type: REAL, min: 0, max: 10}}
  divisor: {{type: INT, initial: 1}}
"""

HELD_BUTTON = "panel: {boards: [{title: Local, buttons: {Jog: jog}}]}"


def write_plant(folder, web="", layout=None):
    """`web` is more keys for the web server, and `layout` the text of a layout.yaml."""
    site = f"""
        format: 1
        name: '{MARKUP}'
        logic: [main.st]
        io_map: map.yaml
        web: {{listen: "127.0.0.1:{free_port()}", {web}}}
    """
    files = {"site.yaml": site, "map.yaml": MAP, "main.st": LOGIC}
    return write_files(folder, files | ({"layout.yaml": f"format: 1\n{layout}"} if layout else {}))
