import io

from vcd.reader import TokenKind, tokenize

from wayside.lang.types import BOOL, INT, STRING, TIME
from wayside.recorder.vcd import write_vcd


def test_a_vcd_reader_gets_back_every_change_and_text_stays_one_value():
    file = io.StringIO()
    signals = {"xr": BOOL, "main.counts[2]": INT, "main.t.et": TIME, "note": STRING}
    changes = [
        (0, "xr", True),
        (2_000_000, "main.counts[2]", -2),
        (3_000_000, "main.t.et", 1_500_000_000),
        (4_000_000, "note", "a b\n$end"),
        (1_000_000, "xr", None),
    ]
    write_vcd(file, signals, changes, end=9_000_000)

    names, seen, now = {}, [], 0
    for token in tokenize(io.BytesIO(file.getvalue().encode())):
        if token.kind is TokenKind.VAR:
            names[token.var.id_code] = token.var.reference
        elif token.kind is TokenKind.CHANGE_TIME:
            now = token.data
        elif token.kind.name.startswith("CHANGE_") and now:
            seen.append((now, names[token.data.id_code], token.data.value))
    assert seen == [
        (2000, "counts(2)", 0xFFFE),
        (3000, "et", 1.5),
        (4000, "note", "a_b_$end"),
        (4000, "xr", "x"),
    ]
    assert now == 9000
