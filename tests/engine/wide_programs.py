"""Random programs that between them use the whole language.

The types and functions come from the compiler's own tables. They are dealt out over `HANDS` programs, so that
each program stays small. `random_programs.py` nests statements and blocks more deeply.
"""

import math
import sys
from functools import cache
from itertools import product

from wayside.lang.checker.functions import FUNCTIONS, standard_function
from wayside.lang.ir import Ref
from wayside.lang.passes.isolation import hazards
from wayside.lang.report import Mistake
from wayside.lang.types import ELEMENTARY, Kind
from wayside.lang.values import float32, format_value
from wayside.text.diagnostics import Source
from wayside.text.durations import DAY

HANDS = 6

TYPES = [name for name, type in ELEMENTARY.items() if type.name == name]
_SPAN = Source("", "x").span()
_OF_KIND = {kind: [name for name in TYPES if ELEMENTARY[name].kind is kind] for kind in Kind}
_ONE_OF_EACH_KIND = [names[-1] for names in _OF_KIND.values() if names]
_TEXTS = ["", "TRUE", "-12.5e3", "T#5s", "16#FF", "1e999", "x" * 254]

_DEFINITIONS = """
    TYPE MODE : (Idle, Warm := 3, Hot); PERCENT : INT(0..100) := 7; LABEL : STRING[4] := 'ab';
      ORDER : STRUCT run : BOOL := TRUE; mode : MODE; label : LABEL; due : TIME;
        grid : ARRAY[0..1, -1..0] OF SINT := [1, 2(5)]; END_STRUCT;
    END_TYPE
    VAR_GLOBAL CONSTANT TOP : INT := 2; END_VAR
    VAR_GLOBAL order : ORDER := (mode := Warm); mode : MODE; share : PERCENT; label : LABEL; k : INT;
      lamp AT %QX0.0 : BOOL; word AT %MW0 : WORD; END_VAR
    VAR_GLOBAL RETAIN orders : ARRAY[0..1] OF ORDER; began, total : TIME; END_VAR
    FUNCTION plan : ORDER
      VAR_INPUT run : BOOL; n : INT := 1; END_VAR VAR_OUTPUT late : BOOL; row : ARRAY[0..TOP] OF INT; END_VAR
      plan.run := run; row[ABS(n) MOD 3] := n;
      IF n < 0 THEN RETURN; END_IF;
      plan.grid[n MOD 2, 0] := 9; plan.label := 'longer'; plan.due := TIME(); late := NOT run;
    END_FUNCTION
    FUNCTION name : STRING VAR_INPUT m : MODE; END_VAR IF m <> Hot THEN name := TO_STRING(m); END_IF;
    END_FUNCTION
    FUNCTION bump : INT VAR_IN_OUT n : INT; END_VAR n := n + 1; bump := n; END_FUNCTION
    FUNCTION_BLOCK tally
      VAR_INPUT up : BOOL; END_VAR VAR_OUTPUT full : BOOL; END_VAR VAR_EXTERNAL k : INT; END_VAR
      VAR_TEMP seen : ARRAY[0..1] OF INT; scratch : ORDER; END_VAR VAR RETAIN t : TON; END_VAR
      IF up THEN seen[ABS(k) MOD 2] := k; scratch.run := FALSE; END_IF;
      t(IN := scratch.run, PT := T#30ms); full := seen[0] > seen[1] OR t.Q;
    END_FUNCTION_BLOCK
    PROGRAM slow VAR n : USINT := 254; END_VAR n := n + 1; END_PROGRAM
    CONFIGURATION c RESOURCE r ON PLC TASK tick(INTERVAL := T#30ms, PRIORITY := 1);
      PROGRAM RETAIN rare WITH tick : slow; PROGRAM main : wide;
    END_RESOURCE END_CONFIGURATION
    """
#: A type's name in braces stands for a value of that type.
_STATEMENTS = [
    "order := plan(EN := {BOOL}, run := {BOOL}, n := {INT}, ENO => lamp, row => row);",
    "orders[BOOL_TO_INT({BOOL})] := plan(run := {BOOL}, NOT late => lamp); order := orders[1];",
    "lamp := {BOOL} AND_THEN plan(EN := {BOOL}, run := TRUE).run OR_ELSE bump(k) > {INT};",
    "label := name(EN := {BOOL}, m := mode); k := ADD(EN := {BOOL}, IN1 := k, IN2 := {INT});",
    "block(EN := {BOOL}, up := {BOOL}, full => lamp); word.3 := block.ENO; lamp := word.TOP;",
    "CASE mode OF Idle: mode := MODE#Warm; Warm: mode := SEL({BOOL}, Idle, Hot); "
    "ELSE mode := Idle; END_CASE;",
    "CASE {INT} OF -9..0, 5: share := LIMIT(0, {INT}, 100); END_CASE; %MW0 := {WORD};",
    "IF risk = 0 THEN share := i_INT; ELSIF bump(k) = 3 THEN k := row[TOP]; END_IF;",
    "IF risk = 1 THEN k := order.grid[i_USINT, -1]; END_IF;",
    "FOR k := 0 TO {INT} MOD 3 DO IF {BOOL} THEN CONTINUE; END_IF; row[k] := -k; END_FOR;",
    "k := 0; REPEAT k := k + 1; IF {BOOL} THEN EXIT; END_IF; UNTIL k > 1 END_REPEAT;",
    "IF {BOOL} THEN began := TIME(); ELSIF {BOOL} THEN began := {TIME}; END_IF;"
    "total := total + TIME() - began;",
    "lamp := TIME() - orders[BOOL_TO_INT({BOOL})].due >= T#20ms; v_LTIME := LTIME() - {LTIME};",
    "v_LINT := LTIME_TO_LINT(LTIME() - {LTIME}); v_LREAL := {LREAL} ** 2 - {INT} / 3.0;",
    "v_REAL := LIMIT(-5.0, v_REAL * 0.5 + {REAL}, 100.0); IF v_LREAL > 9.0 THEN v_LREAL := 9.0; END_IF;",
    "smooth := smooth + 0.3 * (i_REAL - smooth); IF smooth <> 0.0 THEN v_LREAL := i_REAL / smooth; END_IF;",
    "IF risk <> 2 THEN v_DINT := REAL_TO_DINT(LIMIT(0.0, i_REAL, 100.0) * 276.48);"
    "lamp := v_DINT = 27648; END_IF;",
    "lamp := ({BOOL} XOR {INT} < 3) & ({REAL} * 2.0 <= 7.0 OR {REAL} - 1.0 > {REAL} OR {STRING} >= 'T');",
]
#: Only OpenPLC's dialect takes these, or gives them a meaning of its own.
_AS_OPENPLC = [
    "IF {BOOL} THEN %IX0.0 := NOT %IX0.0; END_IF; %IW0 := %IW0 XOR {WORD}; lamp := %IX0.0; word := %IW0;",
    "v_DINT := {DINT} MOD {DINT} + DIV(IN1 := {INT}, IN2 := {INT}, ENO => lamp); k := MUX({SINT}, k, {INT});",
    "v_REAL := {REAL} / i_REAL; v_UINT := REAL_TO_UINT(v_REAL); v_TIME := {TIME} / i_LREAL;",
    "lamp := i_UDINT - {UDINT} >= 10 XOR i_LINT * {LINT} < 0 XOR i_REAL * {REAL} / {REAL} > 0.1;",
]
#: For a rule. Each may fail or assign a variable.
CLAIMS = [
    "bump(k) / main.i_INT > 0 OR PREV(main.row[main.i_SINT]) = 1",
    "HELD(plan(run := lamp, n := 10 MOD main.i_USINT).run, T#20ms) AND TRUNC(main.v_REAL * 1e300) > 0",
]


def any_value(random, type):
    """A raw value of the type, as often as not an extreme one."""
    if type.kind is Kind.BOOL:
        return random.random() < 0.5
    if type.kind is Kind.STRING:
        return random.choice(_TEXTS)[: type.length]
    if type.kind is Kind.REAL:
        largest = sys.float_info.max if type.bits == 64 else float32(3.4028234e38)
        size = random.choice([largest, 0.0, 2.5, float32(1e-45), float32(random.uniform(0, 200))])
        return math.copysign(size, random.choice([1, 1, -1])) + 0.0
    number = random.choice([type.low, type.high, 0, 1, random.randint(max(type.low, -9), 70)])
    return -(-max(number - DAY, type.low) // DAY) * DAY if type.kind is Kind.DATE else number


def _result(name, types):
    """What the compiler makes of this call, or None if it refuses it."""
    function = standard_function(name)
    if any(ELEMENTARY[t].kind not in kinds for t, kinds in zip(types, function.inputs.values(), strict=True)):
        return None
    try:
        return function.build([Ref(0, ELEMENTARY[t]) for t in types], _SPAN)
    except Mistake:
        return None


@cache
def _signatures(name):
    kinds = FUNCTIONS[name].inputs.values()
    choices = [[t for t in _ONE_OF_EACH_KIND if ELEMENTARY[t].kind in allowed] for allowed in kinds]
    return [types for types in product(*choices) if _result(name, types)]


def _conversions():
    """One between each two kinds of type, and those that have other verbs."""
    pairs = product(*[[names for names in _OF_KIND.values() if names]] * 2)
    yield from ((sources, "{}_TO_{}", targets) for sources, targets in pairs)
    integers = _OF_KIND[Kind.INT] + _OF_KIND[Kind.BITS]
    yield from ((integers, form, integers) for form in ("{}_TO_BCD_{}", "{}_BCD_TO_{}", "TO_{1}"))
    yield from ((_OF_KIND[Kind.REAL], form, integers) for form in ("TRUNC", "{}_TRUNC_{}"))


class WideWriter:
    """`main` has an input `i_T` and a variable `v_T` of each type T. What may fault runs for one `risk`."""

    def __init__(self, random, hand, dialect=""):
        self.random, self.hand, self.dialect = random, hand % HANDS, dialect
        self.results = []

    def program(self):
        statements = [
            self.filled(text) for text in self.dealt(_STATEMENTS) + self.random.sample(_STATEMENTS, 3)
        ]
        statements += [self.function(name) for name in self.dealt(FUNCTIONS) for _ in range(2)]
        statements += [self.conversion(*it) for it in self.dealt(_conversions())]
        statements += [self.filled(text) for text in _AS_OPENPLC if self.dialect == "openplc"]
        self.random.shuffle(statements)
        kept = self.random.sample(TYPES, 8)
        spelled = " ".join(f"other_{name} : {name};" for name in self.dealt(ELEMENTARY))
        return f"""{_DEFINITIONS}
            PROGRAM wide
            VAR_INPUT risk : USINT; {" ".join(f"i_{t} : {t};" for t in TYPES)} END_VAR
            VAR RETAIN {" ".join(f"v_{t} : {t};" for t in kept)} END_VAR
            VAR {" ".join(f"v_{t} : {t};" for t in TYPES if t not in kept)} {spelled} {" ".join(self.results)}
              block : tally; smooth : REAL; row : ARRAY[0..TOP] OF INT; END_VAR
            {chr(10).join(statements)}
            END_PROGRAM"""

    def dealt(self, things):
        return list(things)[self.hand :: HANDS]

    def filled(self, text):
        head, *holes = text.split("{")
        return head + "".join(self.value(hole.partition("}")[0]) + hole.partition("}")[2] for hole in holes)

    def value(self, name):
        type = ELEMENTARY[name]
        if type.kind in (Kind.INT, Kind.BITS, Kind.REAL) and self.random.random() < 0.2:
            return f"{name}#{format_value(type, self.random.choice([1, 3, 64]) + type.default)}"
        return self.random.choice([f"i_{name}", f"i_{name}", f"v_{name}"])

    def function(self, name):
        types = self.random.choice(_signatures(name))
        alike = {t: self.random.choice(_OF_KIND[ELEMENTARY[t].kind]) for t in types}
        return self.call(name, [alike[t] for t in types])

    def conversion(self, sources, form, targets):
        source, target = self.random.choice(sources), self.random.choice(targets)
        return self.call(form.format(source, target), [source])

    def call(self, name, types):
        """Keeps the result in a variable of its own, and perhaps in one that other statements read."""
        if not (result := _result(name, types)):
            return ""
        type = result.type.name
        if type not in TYPES:
            type = "LREAL" if result.type.kind is Kind.REAL else "LINT"
        own = f"r{len(self.results)}"
        self.results.append(f"{own} : {type};")
        # The first operand is never a constant, or the compiler would work the call out itself.
        operands = [f"{self.random.choice('iiv')}_{t}" for t in types[:1]] + [
            self.value(t) for t in types[1:]
        ]
        if name == "NOT" or self.random.random() < 0.2:  # without a parameter's name, NOT is the operator
            operands = [f"{a} := {b}" for a, b in zip(standard_function(name).inputs, operands, strict=True)]
        text = f"{own} := {name}({', '.join(operands)});" + f" v_{type} := {own};" * (
            self.random.random() < 0.3
        )
        return f"IF risk = {self.random.randint(2, 9)} THEN {text} END_IF;" if any(hazards(result)) else text
