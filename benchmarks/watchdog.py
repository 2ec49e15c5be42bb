"""How long an endless loop of each kind of work runs before the watchdog stops it, against a plain loop."""

import tempfile
import time
import warnings
from pathlib import Path

from benchmarks.figures import Figure
from wayside import Controller

WATCHDOG = 0.1
ROUNDS = 3

PROGRAM = """
PROGRAM main
VAR
    going : BOOL := TRUE; b : BOOL;
    i : DINT := 7; j : DINT := 3; w : DWORD := 16#1234; r : REAL := 1.2345678; x : LREAL := 0.5;
    big : LINT := 16#7000000000000000; moment : TOD; t : TIME := T#1h2m3s; d : DT := DT#2030-01-02-03:04:05;
    a : ARRAY[0..9] OF DINT; timer : TON;
    s, u : STRING; short : STRING := 'abc'; number : STRING := '12345'; lapse : STRING := 'T#1h2m3s';
    long, longer, wide : STRING[30000];
END_VAR
WHILE LEN(s) < 250 DO s := CONCAT(s, 'aaaaaaaaaa'); END_WHILE;
WHILE LEN(long) < 29000 DO long := CONCAT(long, s); END_WHILE;
wide := CONCAT(long, '€');
WHILE going {} END_WHILE;
END_PROGRAM
"""
PLAIN = "DO i := i + j; b := i > j AND NOT b;"
KINDS = {
    "nothing": "DO ;",
    "division": "DO j := i / 3 + i MOD 5;",
    "limits": "DO j := LIMIT(0, ABS(i), 5);",
    "shifts": "DO w := SHL(w, 1) OR SHR(w, 3) OR ROL(w, 5) OR ROR(w, 7);",
    "REAL arithmetic": "DO r := r * 0.5 + 1.0;",
    "mathematics": "DO x := SIN(x) + SQRT(ABS(x)) + EXPT(x, 0.5) / 9.0 + LN(x + 2.0) / 9.0;",
    "rounding": "DO i := REAL_TO_DINT(r) + TRUNC(x);",
    "huge integers": "DO b := TRUNC(x) + i - j + i > j AND big * big * big + i + j > i;",
    "wide division": "DO big := (big * 1000 + 999) / 1000; moment := DT_TO_TOD(d);",
    "BCD": "DO i := DWORD_BCD_TO_DINT(w); w := DINT_TO_BCD_DWORD(i);",
    "arrays": "DO a[j] := a[i]; a[i] := a[j];",
    "a timer": "DO timer(IN := TRUE, PT := t);",
    "short strings": "DO u := CONCAT(LEFT(short, 1), MID(short, 1, 2), RIGHT(short, 1));",
    "editing strings": "DO u := REPLACE(INSERT(DELETE(s, 3, 9), short, 5), short, 2, 7);",
    "searching": "DO i := FIND(s, 'aab') + FIND(s, 'z');",
    "a search in the condition": "AND FIND(CONCAT(s, short), 'aab') >= 0 AND LEN(DINT_TO_STRING(i)) > 0 DO ;",
    "long strings": "DO longer := CONCAT(RIGHT(long, 28000), short); b := longer = long;",
    "searching long strings": "DO i := FIND(long, 'aab');",
    "a search inside other calls": "DO u := CONCAT(LEFT(long, FIND(long, 'aab') + 1), short);",
    "comparing long strings": "DO b := wide > long;",
    "editing long strings": "DO longer := DELETE(INSERT(wide, short, 3), 1, 3);",
    "an integer to text": "DO u := DINT_TO_STRING(i);",
    "a REAL to text": "DO u := REAL_TO_STRING(r);",
    "an LREAL to text": "DO u := LREAL_TO_STRING(x);",
    "times to text": "DO u := TIME_TO_STRING(t); u := DT_TO_STRING(d);",
    "text to an integer": "DO i := STRING_TO_DINT(number);",
    "text to a REAL": "DO r := STRING_TO_REAL(number);",
    "text to a time": "DO t := STRING_TO_TIME(lapse);",
}


def _seconds(loop: str, engine: str) -> float:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        Path(folder, "main.st").write_text(PROGRAM.format(loop))
        Path(folder, "site.yaml").write_text(f"format: 1\nlogic: main.st\nwatchdog: {WATCHDOG}s\n")
        loaded, times = Controller.load(folder, engine), []
        for _ in range(ROUNDS):
            plc, start = loaded.restarted(), time.process_time()
            plc.scan()
            times.append(time.process_time() - start)
            assert plc.fault and "watchdog" in plc.fault.message, plc.fault
    return min(times)


def _figures(engine: str) -> list[Figure]:
    plain = _seconds(PLAIN, engine)
    found = {kind: _seconds(loop, engine) for kind, loop in KINDS.items()}
    ends = (("slowest", max(found, key=found.__getitem__)), ("quickest", min(found, key=found.__getitem__)))
    return [
        Figure(
            f"The {end} of {len(found)} kinds of endless loop to be stopped, {engine} ({kind})",
            f"{found[kind] / WATCHDOG:.2f} times the setting",
            f"{plain / WATCHDOG:.2f} times the setting for plain arithmetic",
            "at most 2 times the setting" if end == "slowest" else "",
            found[kind] <= 2 * WATCHDOG if end == "slowest" else None,
        )
        for end, kind in ends
    ]


def run() -> list[Figure]:
    return [*_figures("native"), *_figures("python")]
