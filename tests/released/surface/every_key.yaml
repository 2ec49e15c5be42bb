# A map that uses every key, so that its export has every column. Nothing connects to these devices.
format: 1
devices:
  rack:
    {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 1, timeout: 100ms, stale_after: 1s, poll: 50ms,
     read_gap: 4, max_registers: 60, max_bits: 800, writes: single, bit_writes: mask, shared_connection: true,
     description: The rack}
  tower:
    {protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14840", security: sign, policy: Basic256Sha256,
     server_certificate: tower.crt, certificate: own.crt, private_key: own.key, user: ann,
     password_file: password.txt, insecure: false}
  yard: {protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14841", user: ann, password_env: YARD_PASSWORD}
inputs:
  level: {device: rack, ref: 30001, type: REAL, encoding: int32, order: CDAB, scale: 0.5, offset: 1, hold: true}
  door: {device: rack, holding_register: 0, bit: 3, invert: true, alarm: true, safe: true, at: "%IX0.0"}
  stop: {device: tower, node: "ns=2;s=Stop"}
outputs:
  alive: {device: rack, coil: 0, heartbeat: 250ms}
commands:
  raise: {momentary: true}
  setpoint: {type: REAL, min: 0, max: 10, initial: 4, retain: true, unit: m}
