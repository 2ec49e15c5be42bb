format: 1
devices:
  # The long times keep the rack from going stale on a busy computer.
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 20782, timeout: 20s, stale_after: 60s}
inputs:
  west_tr: {device: rack, holding_register: 0, type: BOOL, description: West approach clear}
  island_tr: {device: rack, holding_register: 1, type: BOOL, description: Island clear}
  east_tr: {device: rack, holding_register: 2, type: BOOL, description: East approach clear}
  door_open: {device: rack, holding_register: 3, type: BOOL, alarm: true, description: The case door is open}
  battery: {device: rack, holding_register: 4, type: REAL, encoding: uint16, scale: 0.25, unit: V}
outputs:
  mill_xr: {device: rack, holding_register: 10, type: BOOL, description: FALSE while the crossing warns}
  lamp_a: {device: rack, holding_register: 11, type: BOOL, safe: true}
  case_light: {device: rack, holding_register: 12, type: BOOL}
  battery_low: {device: rack, holding_register: 13, type: BOOL}
  trains: {device: rack, holding_register: 14, type: DINT}
  cell_volts: {device: rack, holding_register: 16, type: REAL}
commands:
  inspect: {momentary: true, description: Note an inspection}
  lamp_test: {}
  low_volts: {type: REAL, min: 9, max: 14, initial: 11, retain: true, unit: V}
  cells: {type: INT, initial: 6, description: Zero faults the logic}
serve:
  mill_xr: {discrete_input: 0}
  trains: {input_register: 0}
