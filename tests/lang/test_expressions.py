import math
from datetime import date, datetime, time, timedelta

import pytest

from tests.lang.programs import controller, main, scanned

MS = timedelta(milliseconds=1)

# Variables keep each case from being folded, so that the generated code is what is tested.
VARIABLES = """t : BOOL := TRUE; f : BOOL; seven : INT := 7; two : INT := 2; big : INT := 32767;
w : WORD := 16#8001; r : REAL := 2.5;
d : TIME := T#1.5s; s : STRING := 'abcdef'; at : DT := DT#2026-12-31-23:59:30; zero : INT;"""

CASES = [
    ("INT", "1 + two * 3 - seven", 0),
    ("INT", "seven - two - 1", 4),
    ("INT", "seven - (two - 1)", 6),
    ("INT", "-seven / two", -3),
    ("INT", "-seven MOD two", -1),
    ("INT", "seven MOD -two", 1),
    ("INT", "big + 1", -32768),
    ("DINT", "big + big", 65534),
    ("INT", "(big + big) / two", 32767),
    ("INT", "ABS(-big - 1)", -32768),
    ("LINT", "LINT#9223372036854775807 + two", -(2**63) + 1),
    ("INT", "INT#16#FFFF", -1),
    ("DINT", "8#17 + 2#1_0 + 0x10 + 010", 43),
    ("BOOL", "t OR f AND f", True),
    ("BOOL", "t XOR t OR t", True),
    ("BOOL", "NOT f & seven > two = t", True),
    ("BOOL", "zero <> 0 AND seven / zero > 1", False),
    ("BOOL", "f = 0", True),
    ("BOOL", "w.15 AND w.0 AND NOT w.%X1", True),
    ("BOOL", "r = 2.5 AND REAL#0.1 = 0.1", True),
    ("BOOL", "s < 'b' AND d > T#1s AND GT(seven, two, 1)", True),
    ("WORD", "w AND NOT 16#0001", 0x8000),
    ("WORD", "NOT w", 0x7FFE),
    ("WORD", "SHL(w, 1)", 2),
    ("WORD", "SHR(IN := w, N := 15)", 1),
    ("WORD", "SHL(w, 16) OR SHR(w, 999)", 0),
    ("WORD", "ROL(w, 1)", 3),
    ("WORD", "ROR(w, 17)", 0xC000),
    ("DWORD", "SHL(WORD_TO_DWORD(w), 16)", 0x80010000),
    ("REAL", "r / 25.0", 0.10000000149011612),
    ("LREAL", "0.1", 0.1),
    ("REAL", "seven / two", 3.0),
    ("REAL", "seven * 0.5", 3.5),
    ("REAL", "-two ** 2", -4.0),
    ("REAL", "EXPT(r, two)", 6.25),
    ("REAL", "r * 1.0E38 * 10.0", math.inf),
    ("LREAL", "SQRT(r * 10.0) + LN(EXP(r - r)) + LOG(r * 40.0)", 7.0),
    ("LREAL", "SIN(zero) + COS(zero) + TAN(zero) + ASIN(zero) + ACOS(1 - zero) + ATAN(zero)", 1.0),
    ("LREAL", "LN(zero)", -math.inf),
    ("INT", "REAL_TO_INT(r + 0.1)", 3),
    ("INT", "REAL_TO_INT(-r - 0.1)", -3),
    ("INT", "REAL_TO_INT(r) * 10 + REAL_TO_INT(r + 1.0)", 24),
    ("DINT", "TRUNC(-r)", -2),
    ("SINT", "INT_TO_SINT(big)", -1),
    ("UINT", "TO_UINT(-seven)", 65529),
    ("INT", "BOOL_TO_INT(t) + BOOL_TO_INT(INT_TO_BOOL(seven))", 2),
    ("WORD", "UINT_TO_BCD_WORD(1234)", 0x1234),
    ("UINT", "WORD_BCD_TO_UINT(w)", 8001),
    ("INT", "SEL(t, two, seven) * 10 + SEL(G := f, IN1 := seven, IN0 := two)", 72),
    ("INT", "MUX(two, 10, 20, 30)", 30),
    ("INT", "LIMIT(0, big, 9) + MIN(seven, two, 5) + MAX(seven, two)", 18),
    ("INT", "ADD(two, two, two) + MUL(two, seven) + SUB(seven, two) + DIV(seven, two) + MOD(seven, two)", 29),
    ("TIME", "d * two + T#1ms", 3001 * MS),
    ("TIME", "d / 3 - 0.5 * d", -250 * MS),
    ("TIME", "T#1d2h3m4s5ms", timedelta(days=1, seconds=7384.005)),
    ("TIME", "100 ms + 0.1s + T#100 ms + LTIME#100ms", 400 * MS),
    ("DINT", "TIME_TO_DINT(d)", 1500),
    ("TIME", "DINT_TO_TIME(seven) + REAL_TO_TIME(r)", 9.5 * MS),
    ("LINT", "LTIME_TO_LINT(LTIME#1us)", 1000),
    ("DT", "at + T#1m", datetime(2027, 1, 1, 0, 0, 30)),
    ("DATE", "DT_TO_DATE(at)", date(2026, 12, 31)),
    ("TOD", "DT_TO_TOD(at) + T#45s", time(0, 0, 15)),
    ("TIME", "DT_TO_DATE(at) - D#2026-12-01", timedelta(days=30)),
    (
        "DT",
        "CONCAT_DATE_TOD(DATE#2024-02-29, TIME_OF_DAY#06:30:00.5)",
        datetime(2024, 2, 29, 6, 30, 0, 500000),
    ),
    ("INT", "LEN(s) * 10 + FIND(s, 'cd')", 63),
    ("INT", "FIND(s, 'x')", 0),
    ("STRING", "CONCAT(LEFT(s, two), '-', RIGHT(s, 1), RIGHT(s, zero))", "ab-f"),
    ("STRING", "MID(s, two, 3)", "cd"),
    ("STRING", "INSERT(s, 'XY', two)", "abXYcdef"),
    ("STRING", "DELETE(s, two, 3)", "abef"),
    ("STRING", "REPLACE(s, 'X', two, 3)", "abXef"),
    ("STRING[3]", "s", "abc"),
    ("STRING(9)", "'$'$$$N$41 (*'", "'$\nA (*"),
    ("WSTRING", '"café"', "café"),
    ("STRING", "CONCAT(INT_TO_STRING(-seven), REAL_TO_STRING(r), BOOL_TO_STRING(t))", "-72.5TRUE"),
    ("STRING", "TIME_TO_STRING(d)", "T#1s500ms"),
    ("INT", "STRING_TO_INT(CONCAT('12', s)) + STRING_TO_INT(s)", 12),
    ("REAL", "STRING_TO_REAL(REAL_TO_STRING(r))", 2.5),
    ("TIME", "STRING_TO_TIME(TIME_TO_STRING(d))", 1500 * MS),
]


@pytest.fixture(scope="module")
def results():
    variables = " ".join(f"x{n} : {type};" for n, (type, _, _) in enumerate(CASES))
    return scanned(
        VARIABLES + variables, "\n".join(f"x{n} := {text};" for n, (_, text, _) in enumerate(CASES))
    )


@pytest.mark.parametrize("n", range(len(CASES)), ids=[text for _, text, _ in CASES])
def test_expression_has_its_value(results, n):
    value, expected = results[f"main.x{n}"], CASES[n][2]
    assert (type(value), value) == (type(expected), expected)


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("seven := seven / zero;", "division by zero"),
        ("seven := seven MOD zero;", "division by zero"),
        ("r := r / zero;", "division by zero"),
        ("d := d / zero;", "division by zero"),
        ("seven := row[zero];", "index 0 is out of range 1..3"),
        ("row[seven] := 1;", "index 7 is out of range 1..3"),
        ("FOR zero := 1 TO 4 DO row[zero] := 1; END_FOR;", "index 4 is out of range 1..3"),
        ("seven := MUX(seven, 1, 2);", "7 is outside the range 0..1"),
        ("small := seven;", "7 is outside the range 1..5"),
        ("seven := REAL_TO_INT(SQRT(-r));", "nan cannot become an integer"),
        ("WHILE t DO seven := seven + 1; END_WHILE;", "a loop outlasted the watchdog"),
        ("FOR seven := 1 TO 9 BY zero DO ; END_FOR;", "a loop outlasted the watchdog"),
    ],
)
def test_a_fault_names_its_cause_and_line(statement, message):
    text = main(VARIABLES + "row : ARRAY[1..3] OF INT; small : INT(1..5);", f"f := f;\n{statement}")
    plc = controller(text, watchdog=10_000_000)
    with pytest.warns(RuntimeWarning, match="logic fault"):
        plc.scan()
    assert (plc.state, str(plc.fault)) == ("FAULT", f"test.st:5: {message}")
