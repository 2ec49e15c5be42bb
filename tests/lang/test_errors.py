from contextlib import suppress
from pathlib import Path
from random import Random

import pytest

from tests.lang.programs import compiled, errors, main
from tests.lang.test_language import OPENPLC
from wayside import InputError
from wayside.engine.machine import Machine
from wayside.lang.st.lexer import KEYWORDS

VARIABLES = "running : BOOL; n : INT; big : DINT; r : REAL; t : TON; row : ARRAY[1..3] OF INT; w : WORD;"


@pytest.mark.parametrize(
    ("body", "column", "message", "hint"),
    [
        ("runing := TRUE;", 1, "unknown name `runing`", "Did you mean `running`?"),
        ("running := n;", 12, "expected BOOL, but this is INT", "INT_TO_BOOL"),
        ("n := big;", 6, "expected INT, but this is DINT", "DINT_TO_INT"),
        ("n := r;", 6, "expected INT, but this is REAL", "REAL_TO_INT"),
        ("n := 40000;", 6, "40000 is outside the range of INT", "wider type"),
        ("n := 1.5;", 6, "expected INT, but this is a real number", "INT"),
        ("n = 1;", 3, "expected `:=`", "Assign with `:=`"),
        ("n := 1", 7, "`;` is missing", "Add `;`"),
        ("n := (1 + ;", 11, "expected a value", "name"),
        ("IF n THEN ; END_IF;", 4, "expected BOOL, but this is INT", "INT_TO_BOOL"),
        ("IF n == 1 THEN ; END_IF;", 6, "`==` is not an ST operator", "`=`"),
        ("IF n := 1 THEN ; END_IF;", 6, "expected `THEN`", "Compare with `=`"),
        ("IF running THEN n := 1;", 1, "this IF has no END_IF", "END_IF"),
        ("IF running THEN ; ELSEIF n > 1 THEN ; END_IF;", 19, "`ELSEIF` is not an ST keyword", "ELSIF"),
        ("t(IN := running, PT := 500);", 24, "expected TIME, but this is an integer", "T#5s"),
        ("t(IN := running, PT := T#5);", 24, "`T#5` has no unit", "5ms"),
        ("t(INN := running);", 3, "TON has no parameter `INN`", "Did you mean `IN`?"),
        ("t(Q := running);", 3, "`Q` is an output of TON", "Q =>"),
        ("t.Q := TRUE;", 1, "`t.Q` is not an input of TON", "only read"),
        ("running := t;", 12, "expected a single value, but this is TON", "t.Q"),
        ("TON(IN := TRUE);", 1, "`TON` is a FUNCTION_BLOCK", "Declare an instance"),
        ("n := row[4];", 10, "index 4 is out of range", "1 to 3"),
        ("running := w.16;", 12, "WORD has no bit 16", "0 to 15"),
        ("n := LIMT(1, n, 2);", 6, "unknown function or instance `LIMT`", "`LIMIT`"),
        ("n := LIMIT(1, n);", 6, "LIMIT takes 3 argument(s), not 2", "LIMIT(MN, IN, MX)"),
        ("n := running + 1;", 14, "`+` does not work on BOOL", "BOOL_TO_INT"),
        ("EXIT;", 1, "EXIT is outside any loop", "RETURN"),
        ("n := \u20131;", 6, "(U+2013) cannot stand outside", "minus"),
        ("n := 'open;", 6, "this string is never closed", "'"),
    ],
)
def test_a_mistake_is_reported_once_at_its_place_with_the_fix(body, column, message, hint):
    (error,) = errors(main(VARIABLES, body))
    assert (error.span.line, error.span.column) == (2, column)
    assert message in error.message
    assert hint in error.hint


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (main("n : INT; N : BOOL;"), "`N` is declared twice"),
        (main("n : INTT;", "n := n + 1;"), "unknown type `INTT`"),
        (main("n INT; m : INT;", "n := m;"), "expected `:`"),
        (main("to : INT;"), "expected a name"),
        (main("n : INT; a : ARRAY[1..n] OF INT;"), "this must be a constant"),
        (main("a : ARRAY[1..2] OF INT := [1, 2, 3];"), "too many values"),
        (main("a : ARRAY[0..2000000000] OF INT;"), "2,000,000,001 values"),
        (main("n : INT;", f"n := {'(' * 5000}1{')' * 5000};"), "nested more than 64 deep"),
        (main("n : INT;", "WHILE n > 0 DO " * 30 + "END_WHILE " * 30), "nested too deeply"),
        (main("n : INT;", "n := 1;", "(* open"), "this comment is never closed"),
        ("PROGRAM main VAR CONSTANT c : INT := 1; END_VAR c := 2; END_PROGRAM", "`c` is a constant"),
        ("PROGRAM main VAR x AT %IX0.0 : BOOL; END_VAR x := TRUE; END_PROGRAM", "`x` is an input"),
        ("PROGRAM main VAR_EXTERNAL g : INT; END_VAR END_PROGRAM", "there is no global `g`"),
        ("PROGRAM main VAR n : INT; n := 1; END_PROGRAM", "expected `END_VAR`"),
        ("FUNCTION f : INT f := f(); END_FUNCTION", "`f` depends on itself"),
        ("FUNCTION_BLOCK b VAR x : b; END_VAR END_FUNCTION_BLOCK", "`b` depends on itself"),
        ("FUNCTION f : INT VAR t : TON; END_VAR END_FUNCTION", "would lose its state"),
        (OPENPLC.replace("T#50ms", "T#25ms"), "25ms is not a multiple of the scan, 10ms"),
    ],
    ids=lambda value: value[:40],
)
def test_a_bad_declaration_is_one_error(text, message):
    (error,) = errors(text)
    assert message in error.message


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (main("p : POINTER TO INT;"), "pointers"),
        (main("p : REFERENCE TO INT;"), "references"),
        (main("p : REF_TO INT;"), "references"),
        (main("n : DWORD;", "n := ADR(n);"), "pointers"),
        (main("n : INT;", "n := n^;"), "pointers"),
        (main("a, b : BOOL;", "LD a\nST b"), "Instruction List (IL)"),
        (main("a : BOOL;", "a := TRUE;\nINITIAL_STEP idle: END_STEP"), "steps (SFC) among statements"),
        (main("t : TON;", "t.Restart();"), "methods"),
        (main("n : INT;", "{IF defined(X)} n := 1; {END_IF}"), "conditional compilation"),
        ("FUNCTION_BLOCK b METHOD go : BOOL go := TRUE; END_METHOD END_FUNCTION_BLOCK", "methods"),
        ("FUNCTION_BLOCK b EXTENDS a END_FUNCTION_BLOCK", "inheritance"),
        (main("a, b : INT;", "a := b := 0;"), "chained assignments"),
        (main("s : STRING; b : BYTE;", "b := s[0];"), "indexing a string"),
        (main("p : RTC;", "p(IN := TRUE);"), "the real-time clock block RTC"),
        (main("t : OSCAT_BASIC.GEN_PULSE;", "t();"), "namespaces"),
        (main("t : TON(PT := T#1s);", "t();"), "arguments after a type"),
        (main("n : INT;", "__TRY n := 1; __CATCH n := 2; __ENDTRY"), "exceptions"),
        (main("n : INT;", "other();", "PROGRAM other END_PROGRAM"), "calling a PROGRAM"),
        ("INTERFACE i END_INTERFACE", "interfaces"),
        ("TYPE u : UNION a : INT; b : WORD; END_UNION END_TYPE", "unions"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(text, name):
    (error,) = errors(text)
    assert f"does not support {name}" in error.message


def test_every_mistake_of_a_file_comes_in_one_run_in_order():
    body = (
        "n := ;\nrunning := nope AND nada;\nIF n > THEN\n  n := TRUE;\nEND_IF;\nn := 1 n := 2;\nt(PT := 1);"
    )
    assert [error.span.line for error in errors(main(VARIABLES, body))] == [2, 3, 3, 4, 5, 7, 8]


def test_an_error_shows_its_place_its_line_and_the_fix():
    (error,) = errors(main(VARIABLES, "\tn := bigg + 1;"))
    assert str(error).splitlines() == [
        "test.st:2:7: error: unknown name `bigg`",
        "  2 |  n := bigg + 1;",
        "    |       ^^^^",
        "  Did you mean `big`?",
    ]


def mangled(random, samples):
    words = random.choice(samples).replace(";", " ; ").replace("(", " ( ").replace(")", " ) ").split(" ")
    junk = [
        *KEYWORDS,
        *"()[]{}',.:;#%^$\"\n",
        "16#",
        "T#",
        "1e999",
        "..",
        "=>",
        ":=",
        "%IX0",
        "%Q*",
        "9" * 5000,
    ]
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(words))
        words[at : at + random.choice([0, 1, 1, 1, 4])] = random.choice(
            [[], [random.choice(sorted(junk))], [random.choice(words)], [random.choice(words)]]
        )
    return " ".join(words)


def test_no_mangled_program_gives_a_traceback():
    samples = [OPENPLC, *(path.read_text() for path in sorted(Path(__file__).parent.glob("cases/*.st")))]
    random, accepted = Random(1), 0
    for _ in range(600):
        with suppress(InputError):
            Machine(compiled(mangled(random, samples)).image).scan(0)
            accepted += 1
    assert 0 < accepted < 600
