"""Random, well-typed ST: nested blocks, timers, arrays, loops and jumps, sharing globals."""

INTEGERS = {"SINT": 127, "INT": 32767, "UDINT": 2**32 - 1, "WORD": 65535}
TYPES = ["BOOL", "BOOL", "BOOL", *INTEGERS, "REAL", "TIME"]
GLOBALS = {"BOOL": ["g", "h", "flags[1]", "flags[2]"], "INT": ["n", "row[0]", "row[2]"]}


class Writer:
    """A `calm` program is mostly Boolean, so that it settles and its instances really go to sleep."""

    def __init__(self, random, calm):
        self.random = random
        self.calm = calm
        self.names = {}
        self.children = []

    def program(self):
        return "\n".join(
            [
                "VAR_GLOBAL g, h : BOOL; n : INT;",
                "flags : ARRAY[0..3] OF BOOL; row : ARRAY[0..3] OF INT; END_VAR",
                "FUNCTION half : INT VAR_INPUT x : INT; END_VAR IF x < 0 THEN RETURN; END_IF; half := x / 2;",
                "END_FUNCTION",
                self.pou("FUNCTION_BLOCK", "inner", None),
                self.pou("FUNCTION_BLOCK", "outer", "inner"),
                self.pou("PROGRAM", "main", "outer"),
            ]
        )

    def pou(self, kind, name, child):
        self.names = {type: [f"{type[0]}{type[-2]}{len(type)}_{k}" for k in range(2)] for type in TYPES}
        variables = " ".join(f"{', '.join(names)} : {type};" for type, names in self.names.items())
        self.names["BOOL"] += ["q", "shared"]
        self.children = ["c[0]", "c[1]"] if child else []
        instances = f"c : ARRAY[0..1] OF {child};" if child else ""
        body = self.block(2, 0, 6) + "".join(self.call(instance) for instance in self.children)
        return f"""{kind} {name}
            VAR_INPUT a, b : BOOL; x : INT; END_VAR VAR_OUTPUT q : BOOL; END_VAR
            VAR_IN_OUT shared : BOOL; END_VAR
            VAR {variables} on : TON; off : TOF; pulse : TP; k0, k1, k2 : INT; {instances} END_VAR
            {body} END_{kind}"""

    def call(self, instance):
        shared = self.random.choice(["g", "shared", self.names["BOOL"][0], "flags[ABS(x) MOD 4]"])
        a, b = self.value("BOOL", 1), self.value("BOOL", 0)
        return f"{instance}(a := {a}, b := {b}, x := x, shared := {shared});\n"

    def block(self, depth, loops, count):
        return "".join(self.statement(depth, loops) for _ in range(self.random.randint(1, count)))

    def statement(self, depth, loops):
        random = self.random
        kind = random.choice(
            ["assign"] * 4 + ["timer"] * 2 + ["jump", "other"] + ["if", "case", "loop"] * bool(depth)
        )
        test = self.value("BOOL", 2)
        if kind == "timer":
            timer = random.choice(["on", "off", "pulse"])
            return f"{timer}(IN := {test}, PT := T#{random.randint(0, 150)}ms);\n"
        if kind == "jump":
            return f"IF {test} THEN {random.choice(['EXIT', 'CONTINUE'] * loops + ['RETURN'])}; END_IF;\n"
        if kind == "other" and self.children:
            return self.call(random.choice([*self.children, "c[BOOL_TO_INT(a)]"]))
        if kind in ("assign", "other"):
            type = "BOOL" if self.calm and random.random() < 0.9 else random.choice(TYPES)
            indexed = {"BOOL": ["flags[ABS(x) MOD 4]"], "INT": ["row[ABS(x) MOD 4]"]}
            target = random.choice(self.names[type] * 4 + GLOBALS.get(type, []) + indexed.get(type, []))
            return f"{target} := {self.value(type, 2)};\n"
        one, two, three = (self.block(depth - 1, loops + (kind == "loop"), 3) for _ in range(3))
        if kind == "if":
            return f"IF {test} THEN {one} ELSIF {self.value('BOOL', 1)} THEN {two} ELSE {three} END_IF;\n"
        if kind == "case":
            return f"CASE {self.value('INT', 1)} OF 0, 2: {one} 3..9: {two} ELSE {three} END_CASE;\n"
        k = f"k{depth}"
        return random.choice(
            [
                f"FOR {k} := 0 TO 2 DO {one} END_FOR;\n",
                f"FOR {k} := 2 TO x MOD 3 BY -1 DO {one} END_FOR;\n",
                f"{k} := 0; WHILE {k} < 2 AND {test} DO {k} := {k} + 1; {one} END_WHILE;\n",
                f"{k} := 0; REPEAT {k} := {k} + 1; {one} UNTIL {k} > 1 OR {test} END_REPEAT;\n",
            ]
        )

    def value(self, type, depth):
        random = self.random
        if depth == 0 or random.random() < 0.25:
            return random.choice(self.leaves(type))
        number = random.choice([*INTEGERS, "REAL", "TIME"])
        forms = ["SEL({BOOL}, {T}, {T})"]
        if type == "BOOL":
            forms += ["NOT {T}", "({T} AND {T})", "({T} OR {T})", "({T} XOR {T})"] * 2
            forms += [f"({{N}} {random.choice(['=', '<>', '<', '<=', '>', '>='])} {{N}})"]
            forms += [
                f"(TIME() - {{TIME}} {random.choice(['<', '<=', '>', '>='])} T#{random.randint(0, 900)}ms)"
            ]
        else:
            forms += ["({T} + {T})", "({T} - {T})", "MIN({T}, {T})", "LIMIT({T}, {T}, {T})", "({T} * 3)"]
            forms += [f"{number}_TO_{type}({{N}})", "({T} / 3)"]
        if type in INTEGERS:
            forms += ["({T} * {T})", "({T} MOD 7)", "({T} AND {T})", "({T} XOR {T})", "(NOT {T})", "ABS({T})"]
            forms += [
                "(-{T})",
                "({T} / ({T} OR 1))",
                f"{random.choice(['SHL', 'SHR', 'ROL', 'ROR'])}({{T}}, x)",
            ]
        if type == "INT":
            forms += ["half({T})", "row[ABS({T}) MOD 4]"] + ["({T} MOD {T})", "row[{T}]"] * (
                random.random() < 0.1
            )
        text = random.choice(forms).replace("{T}", f"{{{type}}}").replace("{N}", f"{{{number}}}")
        head, *holes = text.split("{")
        return head + "".join(
            self.value(hole.partition("}")[0], depth - 1) + hole.partition("}")[2] for hole in holes
        )

    def leaves(self, type):
        random = self.random
        found = self.names[type] + GLOBALS.get(type, [])
        if type == "BOOL":
            return (
                found + ["a", "b", "on.Q", "off.Q", "pulse.Q"] * 2 + [f"{child}.q" for child in self.children]
            )
        if type == "TIME":
            return [*found, f"T#{random.randint(0, 99)}ms"] + ["on.ET", "TIME()"] * (not self.calm)
        if type == "REAL":
            return [*found, f"REAL#{random.uniform(0, 50):.3f}"]
        return [*found, f"{type}#{random.choice([1, 5, INTEGERS[type]])}"] + ["x"] * 2 * (type == "INT")
