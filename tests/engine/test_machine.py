from tests.lang.programs import PERIOD, compiled, main
from wayside.engine.machine import MAX_WAITING_PRESSES, Machine
from wayside.text.durations import SECOND


class Running:
    def __init__(self, text):
        self.image = compiled(text).image
        self.machine = Machine(self.image)

    def __getitem__(self, name):
        return self.machine.get(self.slot(name))

    def slot(self, name):
        return self.image.slot(name if name.startswith("%") else f"main.{name}")


def test_a_force_holds_all_through_the_scan_and_its_release_shows_what_logic_stored():
    plc = Running(main("t : TON;", "t(IN := TRUE, PT := T#1h);"))
    read = plc.machine.reader([plc.slot("t.PT")])
    plc.machine.force(plc.slot("t.PT"), SECOND)
    plc.machine.scan(0)
    plc.machine.scan(SECOND)
    assert plc["t.Q"]
    assert read() == (SECOND,)
    plc.machine.unforce(plc.slot("t.PT"))
    assert read() == (3600 * SECOND,)


def test_a_forced_value_is_never_retained():
    plc = Running("PROGRAM main VAR RETAIN n : INT := 3; END_VAR END_PROGRAM")
    plc.machine.force(plc.slot("n"), 9)
    assert plc.machine.state(retained_only=True).values == {"main.n": ("INT", 3)}


def test_a_fault_makes_even_a_forced_output_safe_until_it_is_reset():
    plc = Running(main("out AT %QX0.0 : BOOL; n : INT;", "n := 1 / n;"))
    plc.machine.force(plc.slot("out"), True)
    plc.machine.scan(0)
    assert plc.machine.fault
    assert plc["out"] is False
    plc.machine.set(plc.slot("n"), 1)
    plc.machine.reset_fault()
    plc.machine.scan(PERIOD)
    assert not plc.machine.fault
    assert plc["out"] is True


def test_each_press_is_one_scan_with_a_gap_and_their_queue_is_bounded():
    plc = Running(
        main("button : BOOL; c : CTU; on : INT;", "c(CU := button); on := on + BOOL_TO_INT(button);")
    )
    accepted = [plc.machine.press(plc.slot("button")) for _ in range(100)]
    now = 0
    while now < SECOND:
        now = plc.machine.run(now, PERIOD, SECOND)
    assert plc["c.CV"] == plc["on"] == sum(accepted) == MAX_WAITING_PRESSES


def test_a_retained_timer_goes_on_from_its_elapsed_time_after_a_restart():
    text = "PROGRAM main VAR RETAIN t : TON; END_VAR t(IN := TRUE, PT := T#10s); END_PROGRAM"
    old, new = Running(text), Running(text)
    old.machine.scan(100 * SECOND)
    old.machine.scan(107 * SECOND)
    new.machine.restore(old.machine.state(retained_only=True), 0)
    assert new["t.ET"] == 7 * SECOND
    new.machine.scan(3 * SECOND - PERIOD)
    assert not new["t.Q"]
    new.machine.scan(3 * SECOND)
    assert new["t.Q"]


def changed(variables, constant):
    return Running(
        f"PROGRAM main VAR {variables} END_VAR VAR CONSTANT c : INT := {constant}; END_VAR END_PROGRAM"
    )


def test_changed_logic_keeps_what_fits_its_namesake_and_takes_new_constants():
    old = changed("a : INT := 1; b : INT := 2; gone : INT := 3; e : (Up, Down) := Down;", 4)
    for carry in (Machine.adopt, lambda new, old: new.restore(old.state(), 0)):
        new = changed("added : INT := 7; e : (Down, Jammed, Up) := Up; b : DINT; a : INT;", 5)
        carry(new.machine, old.machine)
        assert [new[name] for name in ("a", "b", "added", "e", "c")] == [1, 2, 7, 0, 5]


def test_changed_logic_finishes_the_presses_that_were_waiting():
    text = main("button : BOOL; c : CTU;", "c(CU := button);")
    old, new = Running(text), Running(text)
    for _ in range(3):
        old.machine.press(old.slot("button"))
    old.machine.scan(0)
    new.machine.adopt(old.machine)
    for scan in range(1, 10):
        new.machine.scan(scan * PERIOD)
    assert (new["c.CV"], new["button"]) == (3, False)


def test_a_second_force_replaces_the_first_and_one_release_ends_both():
    plc = Running(main("n : INT := 3;", ""))
    plc.machine.force(plc.slot("n"), 8)
    plc.machine.force(plc.slot("n"), 0)
    assert plc["n"] == 0
    for _ in range(2):
        plc.machine.unforce(plc.slot("n"))
        assert plc["n"] == 3
