"""A small site that is not a railway, with a variable of each kind, for the servers' and recorder's tests."""

from tests.support import write_files

MAP = """
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 1}
inputs:
  low: {device: rack, discrete_input: 0, description: Low level switch}
  level: {device: rack, input_register: 0, type: REAL, encoding: float32}
  divisor: {device: rack, input_register: 2, type: INT, safe: 1, hold: true}
outputs:
  pump: {device: rack, coil: 0}
  lamp: {device: rack, coil: 1, safe: true}
  strokes: {device: rack, holding_register: 0, type: DINT}
commands:
  jog: {momentary: true}
  enable: {}
  setpoint: {type: REAL, min: 0, max: 10}
  batch: {type: INT}
  delay: {type: TIME, initial: 1s}
serve:
  pump: {discrete_input: 0}
  rack_ok: {discrete_input: 2}
  level: {input_register: 0, encoding: float32}
  main.share: {input_register: 2, encoding: uint16}
  jog: {coil: 0}
  enable: {coil: 1}
  lamp: {coil: 2}
  setpoint: {holding_register: 0, encoding: float32}
  batch: {holding_register: 2}
"""

LOGIC = """
TYPE Mode : (Idle, Filling); END_TYPE
VAR_GLOBAL
    runtime : TIME := T#90s;
    note : STRING := 'ready';
END_VAR
PROGRAM main
VAR
    start : TON;
    press : R_TRIG;
    mode : Mode;
    share : INT;
    settle : TIME := T#500ms;
    history : ARRAY[1..3] OF SINT;
    total : ULINT := 18446744073709551615;
    flags : WORD := 16#BEEF;
    ratio : LREAL := 0.25;
    due : DT := DT#2030-01-02-03:04:05;
END_VAR
VAR RETAIN
    presses : DINT;
END_VAR
start(IN := low AND enable, PT := settle);
pump := start.Q;
IF pump THEN mode := Filling; ELSE mode := Idle; END_IF
press(CLK := jog);
IF press.Q THEN presses := presses + 1; END_IF
strokes := presses;
share := 100 / divisor;
lamp := level > setpoint;
END_PROGRAM
"""


def write_pump(folder, settings="", logic=LOGIC):
    site = f"format: 1\nname: Pump house\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml\n{settings}\n"
    return write_files(folder, {"site.yaml": site, "map.yaml": MAP, "main.st": logic})


def edit_logic(folder, old, new):
    path = folder / "main.st"
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))
