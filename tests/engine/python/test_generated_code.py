import pickle
from random import Random

import pytest

from tests.engine.evaluator import Evaluator
from tests.engine.random_programs import Writer
from tests.lang import programs
from tests.lang.programs import PERIOD, controller, main, scanned
from wayside.engine.build import compile_site
from wayside.engine.machine import Machine
from wayside.lang.ir import Role
from wayside.site import load_site


def compiled(text):
    return programs.compiled(text, engine="python")


def python_code(image):
    return image.code.start.args[0]


def compare(seed):
    """Runs one random program both ways, and gives the number of scans that the engine skipped."""
    random = Random(seed)
    text = Writer(random, calm=seed % 3 > 0).program()
    logic = compiled(text)
    image, reference = logic.image, Evaluator(logic.program)
    machine = Machine(image)
    shown = [slot for slot, variable in enumerate(image.variables) if variable.role is not Role.TEMP]
    flags = [slot for slot in shown if image.variables[slot].type.name == "BOOL"]
    now = skipped = 0
    for _ in range(25):
        name = random.choice(["main.a", "main.b", "main.x", None])
        slot = image.slot(name) if name else random.choice(flags)
        value = random.choice([0, 1, 2, 7, -3, 32767]) if name == "main.x" else random.random() < 0.5
        if random.random() < 0.1 and not name:
            machine.force(slot, value)
            reference.forces[slot] = value
        else:
            machine.set(slot, value)
            reference.memory[slot] = value
        if reference.forces and random.random() < 0.2:
            machine.unforce(reference.forces.popitem()[0])
        now += PERIOD * random.choice([0, 0, 0, 3])
        until = now + PERIOD * random.choice([1, 2, 5, 25])
        while now < until:
            following = machine.run(now, PERIOD, until)
            skipped += (following - now) // PERIOD - 1
            for time in range(now, following, PERIOD):
                reference.scan(time)
            now = following
            assert bool(machine.fault) == reference.faulted, text
            values = machine.snapshot(forced=False)
            differing = [
                (image.variables[slot].name, values[slot], reference.memory[slot])
                for slot in shown
                if (values[slot] != reference.memory[slot] and values[slot] == values[slot])
                or type(values[slot]) is not type(image.variables[slot].initial)
            ]
            assert not differing, text
            if machine.fault:
                return 0
    return skipped


@pytest.mark.parametrize("first", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in (12, 24))])
def test_generated_code_with_sleeping_and_skipping_agrees_with_the_plain_evaluator(first):
    assert sum(map(compare, range(first, first + 12))) > 300


@pytest.mark.parametrize(
    "name", ["lambda", "class", "def", "None", "yield", "continue", "now", "waits", "__debug__"]
)
def test_a_name_that_python_reserves_is_an_ordinary_name(name):
    assert scanned(f"{name} : INT;", f"{name} := {name} + 2;")[f"main.{name}"] == 2


def test_a_string_never_becomes_code():
    text = '"+__import__($27os$27).abort()+"$N\\'
    plc = scanned("s : STRING;", f"s := '{text}';")
    assert plc["main.s"] == "\"+__import__('os').abort()+\"\n\\"
    code = python_code(compiled(main("s : STRING;", f"s := '{text}';")).image)
    assert not any(b"import" in function.marshalled for function in code.functions)


def test_an_image_runs_after_pickling():
    image = pickle.loads(pickle.dumps(compiled(main("n : INT;", "n := n + 1;")).image))
    machine = Machine(image)
    machine.scan(0)
    assert machine.get(image.slot("MAIN.N")) == 1


@pytest.mark.slow
def test_very_long_expressions_and_cases_compile():
    arms = " ".join(f"{n}: picked := {n * 2};" for n in range(2000))
    body = f"total := {' + '.join(['one'] * 900)}; any := {' OR '.join(['any'] * 5000)};"
    body += f"CASE total OF {arms} END_CASE;"
    plc = scanned("one : INT := 1; total, picked : INT; any : BOOL;", body)
    assert (plc["main.total"], plc["main.picked"]) == (900, 1800)


def test_a_year_of_waiting_takes_few_scans_and_keeps_elapsed_time_exact():
    plc = controller(main("t : TON;", "t(IN := TRUE, PT := T#400d);"))
    plc.advance(365 * 86400)
    assert plc["main.t.ET"].total_seconds() == 365 * 86400 - 0.01
    assert not plc["main.t.Q"]


BUSY_BLOCK = """FUNCTION_BLOCK b VAR_INPUT n : INT; END_VAR VAR t, u, v : TON; q : INT; END_VAR
    t(IN := n > 0, PT := T#1s); u(IN := t.Q, PT := T#1s); v(IN := u.Q, PT := T#1s);
    q := 10 / n; END_FUNCTION_BLOCK"""


def test_like_instances_share_their_code_but_not_their_state_and_a_fault_finds_its_line():
    text = main("x : ARRAY[1..9] OF b; i : INT;", "FOR i := 1 TO 9 DO x[i](n := 9 - i); END_FOR;", BUSY_BLOCK)
    image = compiled(text).image
    assert (
        len(python_code(image).sleepers),
        len({sleeper.run.function for sleeper in python_code(image).sleepers.values()}),
    ) == (9, 1)
    machine = Machine(image)
    machine.scan(0)
    assert [machine.get(image.slot(f"main.x[{n}].q")) for n in (1, 7, 8)] == [1, 5, 10]
    assert str(machine.fault) == "test.st:3: division by zero"


@pytest.mark.parametrize(
    "change", ["row[2] := n;", "row[k] := n;", "WHILE row[k] < n DO row[k] := n; END_WHILE;", ""]
)
def test_a_change_of_an_element_wakes_just_the_instances_that_have_read_it(tmp_path, change):
    padding = "p := TRUE;" * 20  # so that they are worth putting to sleep
    (tmp_path / "main.st").write_text(f"""
        VAR_GLOBAL row : ARRAY[0..3] OF INT; n : INT; k : INT := 2; END_VAR
        FUNCTION_BLOCK INNER VAR_INPUT i : INT; END_VAR VAR_OUTPUT q : INT; END_VAR VAR p : BOOL; END_VAR
          {padding} q := row[i];
        END_FUNCTION_BLOCK
        FUNCTION_BLOCK OUTER VAR_INPUT i : INT; END_VAR VAR inner : INNER; END_VAR
          inner(i := i);
        END_FUNCTION_BLOCK
        PROGRAM main VAR far, near : OUTER; END_VAR far(i := 0); near(i := k); {change} END_PROGRAM
    """)
    image = compile_site(load_site(tmp_path / "main.st").in_python()).image
    machine = Machine(image)
    for now in range(4):
        machine.scan(now)
    machine.set(image.slot("n" if change else "row[2]"), 7)
    if change:
        machine.scan(4)
    assert [bool(machine.get(flag)) for flag in python_code(image).sleepers] == [False, False, True, True]
    machine.scan(5)
    assert machine.get(image.slot("main.near.inner.q")) == 7


def test_a_sleeping_instance_stores_again_a_time_that_a_dozing_one_has_overwritten():
    padding = "p := TRUE;" * 20  # so that they are worth putting to sleep
    blocks = "".join(
        f"FUNCTION_BLOCK {name} VAR_IN_OUT t : TIME; END_VAR VAR p : BOOL; END_VAR t := {value}; {padding}"
        "END_FUNCTION_BLOCK\n"
        for name, value in (("running", "TIME()"), ("fixed", "T#40ms"))
    )
    body = "IF live THEN r(t := shown); ELSE f(t := shown); END_IF;"
    plc = controller(main("r : running; f : fixed; live : BOOL; shown : TIME;", body, blocks))
    for live in (True, False, True, False):
        plc["main.live"] = live
        for _ in range(5):
            plc.scan()
    assert plc["main.shown"].total_seconds() == 0.04
