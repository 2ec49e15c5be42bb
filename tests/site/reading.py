"""Reading YAML text as a site's file, for the tests of this package."""

import textwrap

import pytest

from wayside.site.map.reader import read_io_map
from wayside.text.diagnostics import InputError, Source

DEVICES = """\
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020}
  tower: {protocol: opcua, endpoint: "opc.tcp://127.0.0.1:14840"}
"""

FULL_MAP = """\
format: 1
devices:
  rack: {protocol: modbus-tcp, host: 127.0.0.1, port: 15020, unit: 7, timeout: 100ms, stale_after: 300ms}
  tower:
    protocol: opcua
    endpoint: "opc.tcp://10.0.0.9:4840/ua"
    security: sign-and-encrypt
    server_certificate: tower.der
    user: plc
    password_env: TOWER_PASSWORD
inputs:
  west_tr: &track {device: rack, discrete_input: 0, description: "West, 20 \u00b0C; clear", at: "%IX0.0"}
  east_tr: {<<: *track, discrete_input: 0x10, at: "%IX0.1", invert: true}
  door: {device: rack, ref: "00017", hold: true}
  tripped: {device: rack, input_register: 3, bit: 15}
  battery: {device: rack, input_register: 4, type: REAL, encoding: uint16, scale: 0.01, offset: -1.125}
  flow: {device: rack, holding_register: 10, type: REAL, encoding: float32, order: CDAB, unit: m3/h}
  level: {device: rack, ref: 40021, type: INT, safe: -1}
  remote_stop: {device: tower, node: "ns=2;s=Stop", safe: true}
  notice: {device: tower, node: "nsu=urn:tower;i=7", type: STRING, safe: " 1.5 "}
outputs:
  gate_hold: {device: rack, coil: 0}
  lamp: {device: rack, coil: 1, safe: true}
  alive: {device: rack, coil: 2, heartbeat: 250ms}
commands:
  raise: {momentary: true}
  "no": {}
  setpoint: {type: REAL, min: 0.5, max: 10, initial: 2.5, retain: true}
serve:
  gate_hold: {discrete_input: 0}
  setpoint: {holding_register: 0, encoding: int16, scale: 0.1}
"""


def source_of(text, name="map.yaml"):
    return Source(name, textwrap.dedent(text).lstrip("\n"))


def map_of(text):
    return read_io_map(source_of(text))


def mistakes(read, *arguments):
    """The diagnostics with which `read` refuses its input."""
    with pytest.raises(InputError) as refusal:
        read(*arguments)
    return refusal.value.diagnostics


def marked(diagnostic):
    """The text that a diagnostic underlines."""
    span = diagnostic.span
    return span.line_text[span.column - 1 : span.column - 1 + span.length]
