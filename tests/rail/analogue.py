"""One metric track with analogue approaches, four gates, loops and a traffic signal, and very plain logic."""

from tests.sim.sites import io_map
from tests.support import free_port, write_files

GATES = ("mill_north", "mill_south", "mill_north_exit", "mill_south_exit")
_CONTACTS = [f"{gate}_gate_{end}" for gate in GATES for end in ("up", "down")]
_LINK = ("mill_no_preempt", "mill_supervise", "mill_gates_are_down")
_READINGS = """
  west_ez: {device: rack, input_register: 0, type: REAL, encoding: float32}
  east_ez: {device: rack, input_register: 2, type: REAL, encoding: float32}
outputs:"""

#: Whatever its speed, a train calls the signal 990 m from the island and starts the warning at 700 m.
LOGIC = """
    PROGRAM main
    VAR nearest : REAL; END_VAR
      nearest := MIN(west_ez, east_ez);
      mill_no_preempt := nearest > 99.0 AND island_tr;
      mill_supervise := NOT mill_no_preempt;
      mill_xr := nearest > 70.0 AND island_tr;
      mill_north_gate_hold := mill_xr;
      mill_south_gate_hold := mill_xr;
      mill_gates_are_down := mill_north_gate_down AND mill_south_gate_down;
      mill_north_exit_gate_hold := NOT (mill_gates_are_down AND mill_vehicle_clear);
      mill_south_exit_gate_hold := mill_north_exit_gate_hold;
    END_PROGRAM
"""

LAYOUT = """
    format: 1
    tracks:
      main:
        speed: {east: 90km/h, west: 90km/h}
        circuits: {island_tr: [-20m, 20m]}
        approaches:
          west_ez: {far: -1020m, near: -20m}
          east_ez: {far: 1020m, near: 20m}
    crossings:
      mill:
        road: [-5m, 5m]
        warning: {min: 30s}
        extra_gates: {mill_north, mill_south, mill_north_exit, mill_south_exit}
        loops: mill_vehicle_clear
        traffic_signal: {call: [45s, 60s]}
"""


def write_mill(folder, layout=LAYOUT):
    inputs = ["island_tr", "mill_vehicle_clear", "mill_signal_healthy", *_CONTACTS]
    outputs = ["mill_xr", *_LINK, *(f"{gate}_gate_hold" for gate in GATES)]
    site = "format: 1\nname: Mill\nscan: 100ms\nlogic: [main.st]\nio_map: io.yaml\nengine: python\n"
    files = {
        "site.yaml": f'{site}web: {{listen: "127.0.0.1:{free_port()}"}}\n',
        "io.yaml": io_map(inputs, outputs).replace("\noutputs:", _READINGS),
    }
    return write_files(folder, files | {"main.st": LOGIC, "layout.yaml": layout})
