# Every input, output and command here is a global variable of the logic.
format: 1

devices:
  # `rack_ok` is TRUE while it answers. After `stale_after` without a good read, its inputs go to their safe values.
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 100ms, stale_after: 300ms}

# Addresses are as on the wire, from 0. For a data sheet's number write `ref: 10001` instead.
# A point is a BOOL, and its safe value FALSE, unless `type` and `safe` say otherwise.
inputs:
  level_low: {device: rack, discrete_input: 0, description: Water is above the low float}
  level_high: {device: rack, discrete_input: 1, description: Water is above the high float}

# Outputs go to their safe values when wayside stops or the logic faults.
# `alarm: true` raises an alarm while the point is TRUE: in `wayside status`, the panel and OPC UA.
# `wayside alarms` lists it until it has cleared and been acknowledged. `priority` is low, medium or high.
outputs:
  pump: {device: rack, coil: 0, description: Pump contactor}
  alarm: {device: rack, coil: 1, safe: true, alarm: true, priority: high, description: The sump needs attention}

# Operators set these from the web panel, OPC UA or `wayside set`.
# Retain whatever locks equipment off. Without `retain`, a restart would start the pump.
commands:
  pump_down: {momentary: true, description: Empty the sump now}
  inhibit: {retain: true, description: Keep the pump off}

# What a SCADA system can read from wayside's own Modbus server.
serve:
  pump: {discrete_input: 0}
  alarm: {discrete_input: 1}
  starts: {input_register: 0}
