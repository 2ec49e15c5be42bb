"""A program as machine code."""

from __future__ import annotations

from functools import partial

from wayside.engine.executor import Code
from wayside.engine.native.assembler import assemble
from wayside.engine.native.executor import NativeExecutor
from wayside.engine.native.functions import function_text
from wayside.engine.native.loader import executable
from wayside.engine.native.memory import CELL, ControlCell, MachineCode
from wayside.engine.native.module import LlvmModule
from wayside.engine.native.shapes import Shapes
from wayside.engine.native.sleep import Compared, Sleep
from wayside.engine.native.support import DECLARATIONS, RecordCell, python_call, support
from wayside.engine.work import Tariff
from wayside.lang import ir

_REST = 0  # which is no statement's id()


def generate_native(program: ir.Program, tariff: Tariff, library: frozenset[str]) -> Code:
    """Raises CannotRunNatively. A fault in a file of `library` is reported at the site's own call."""
    text, unfinished = translate(program, tariff, library)
    code = unfinished(*assemble(support(), text))
    executable(code.text)  # to learn now, while Python can still take over, whether the system allows it
    return Code("native", partial(NativeExecutor, code))


def translate(
    program: ir.Program, tariff: Tariff, library: frozenset[str]
) -> tuple[str, partial[MachineCode]]:
    """The LLVM text, and all of the code but for what that becomes."""
    sleep = Sleep(program)
    shapes = Shapes(program, library, sleep.sleepers, sleep.shown)
    module = LlvmModule(len(program.variables), shapes, tariff)
    elapsed = module.take([0] * 2 * shapes.root.timers)
    timers = {call.statement: call.timers for shape in shapes.all for call in shape.calls if call.sleeps}
    lists = {_REST: sleep.rest, **sleep.sleepers}
    records = {key: _record(module, compared, timers.get(key, 0)) for key, compared in lists.items()}
    fixed = module.end
    for key, it in lists.items():
        versions = [records[other] + RecordCell.VERSION for other in it.follows]
        places = module.take(CELL * cell for cell in (*versions, *it.given, *it.shared, *it.own))
        module.cells[records[key] - module.slots + RecordCell.SLOTS] = CELL * places
    frame, rest = module.take(shapes.root.frame(records)), records[_REST]
    parts = [function_text(module, shape, forcing) for forcing in (False, True) for shape in shapes.all]
    parts += map(python_call, sorted(module.signatures))
    parts += sorted(module.declarations)
    parts.append(DECLARATIONS)
    return "\n".join(parts), partial(
        MachineCode,
        cells=module.cells.tobytes(),
        fixed=fixed,
        pointers={ControlCell.RUNNING: elapsed, ControlCell.FRAME: frame, ControlCell.REST: rest},
        objects=module.objects,
        scratch=module.scratch,
        origins=tuple(module.origins),
        watched=sleep.watched,
    )


def _record(module: LlvmModule, compared: Compared, timers: int) -> int:
    counts = len(compared.follows) + len(compared.given), len(compared.shared), len(compared.own)
    cells = dict.fromkeys(RecordCell, 0) | dict(
        zip((RecordCell.GIVEN, RecordCell.SHARED, RecordCell.OWN), counts, strict=True)
    )
    cells[RecordCell.TIMERS] = CELL * module.take([0] * 2 * timers)
    cells[RecordCell.LAST] = CELL * module.take([0] * sum(counts))
    return module.take(cells.values())
