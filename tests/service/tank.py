"""A small site that has one of everything that the service handles."""

from tests.support import write_files

LOGIC = """
VAR_GLOBAL RETAIN
    starts : DINT;
    last_level : REAL;
    armed : BOOL;
    kept_time : TIME;
END_VAR
VAR_GLOBAL RETAIN was_low : BOOL; END_VAR
TYPE Mode : (Idle, Filling); END_TYPE
PROGRAM main
VAR
    delay : TON;
    preset : TIME := T#1s;
    presses, share : INT;
    mode : Mode;
    label : STRING := 'tank';
END_VAR
VAR CONSTANT whole : INT := 100; END_VAR
IF start THEN
    presses := presses + 1;
    starts := starts + 1;
    last_level := level;
    armed := NOT armed;
    kept_time := kept_time + T#1s;
END_IF;
was_low := low;
share := whole / divisor;
delay(IN := low, PT := preset);
pump := delay.Q;
lamp := FALSE;
running := TRUE;
END_PROGRAM
"""

MAP = """
format: 1
devices:
  rack: {{protocol: modbus-tcp, host: 127.0.0.1, port: {port}, timeout: 2s, stale_after: 5s}}
inputs:
  low: {{device: rack, discrete_input: 0}}
outputs:
  pump: {{device: rack, coil: 0}}
  lamp: {{device: rack, coil: 1, safe: true}}
  running: {{device: rack, coil: 2}}
commands:
  start: {{momentary: true}}
  level: {{type: REAL, min: -1, max: 9.9}}
  divisor: {{type: INT, initial: 1}}
"""


def write_tank(folder, port=15020, settings=""):
    return write_files(
        folder,
        {
            "site.yaml": f"format: 1\nname: Tank\nscan: 10ms\nlogic: [main.st]\nio_map: map.yaml\n{settings}",
            "map.yaml": MAP.format(port=port),
            "main.st": LOGIC,
            "rules.yaml": "format: 1\nrules:\n  not_too_high: {always: level < 9.0}\n",
        },
    )


def edit(path, old, new):
    text = path.read_text()
    assert old in text
    path.write_text(text.replace(old, new))
