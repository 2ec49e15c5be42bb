"""Small sites for the prover's tests."""

from tests.support import write_files
from wayside.engine.build import compile_site
from wayside.proof.verdicts import Prover
from wayside.site import load_site

MAP = """
    format: 1
    devices:
      rack: {protocol: modbus-tcp, host: 127.0.0.1}
    inputs:
      a: {device: rack, discrete_input: 0}
      b: {device: rack, discrete_input: 1}
      x: {device: rack, input_register: 0, type: INT}
      level: {device: rack, input_register: 2, type: REAL, encoding: float32}
    outputs:
      y: {device: rack, coil: 0}
    commands:
      setpoint: {type: INT, min: 0, max: 10}
      gain: {type: REAL, min: 0, max: 0.1, retain: true}
    """


def small_site(folder, variables, body, rule, retained="spare : BOOL;"):
    main = f"PROGRAM main VAR {variables} END_VAR VAR RETAIN {retained} END_VAR\n{body}\nEND_PROGRAM"
    files = {"main.st": main, "map.yaml": MAP, "rules.yaml": f"format: 1\nrules:\n  r: {{{rule}}}\n"}
    return write_files(folder, files | {"site.yaml": "format: 1\nlogic: [main.st]\nio_map: map.yaml\n"})


def verdict_of(folder, timeout=120):
    site = load_site(folder)
    return Prover(site, compile_site(site.in_python()), timeout).verdict(site.rules[0])
