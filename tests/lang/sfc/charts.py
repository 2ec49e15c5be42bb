"""Charts as text, for tests. The program has the inputs `a` and `b`, the output `q` and the counter `n`."""

from tests.lang.programs import main

VARIABLES = "a, b, q : BOOL; n : DINT; delay : TIME := T#30ms;"


def step(name, actions="", first="idle"):
    return f"{'INITIAL_STEP' if name == first else 'STEP'} {name}: {actions} END_STEP\n"


def way(source, target, condition, priority=None):
    rank = "" if priority is None else f"(PRIORITY := {priority})"
    return f"TRANSITION {rank} FROM {source} TO {target} := {condition}; END_TRANSITION\n"


def action(name, body):
    return f"ACTION {name}: {body} END_ACTION\n"


def chart(*parts):
    return main(VARIABLES, "".join(parts))


def shuttle(busy, idle="", *more):
    """It is in `busy` while `a` is TRUE."""
    ways = way("idle", "busy", "a") + way("busy", "idle", "NOT a")
    return chart(step("idle", idle), step("busy", busy), ways, *more)


def watch(plc, name, **inputs):
    """A variable's value after each scan, as digits. Each input has a digit for each scan."""
    seen = ""
    for digits in zip(*inputs.values(), strict=True):
        for variable, digit in zip(inputs, digits, strict=True):
            plc[f"main.{variable}"] = digit == "1"
        plc.scan()
        seen += str(int(plc[f"main.{name}"]))
    return seen


def active(plc, *steps):
    return [name for name in steps if plc[f"main.{name}.x"]]
