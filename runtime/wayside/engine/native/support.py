"""The routines that every program needs, as LLVM text. `sleep` explains what they compare, and why."""

from __future__ import annotations

from enum import IntEnum
from functools import cache

from wayside.engine.native.memory import CELL, LATEST, PYTHON_API, ControlCell, api_cell


class RecordCell(IntEnum):
    """The cells of a sleeper's record. A place is in bytes from the first slot."""

    AWOKE = 0  # the epoch of its last run
    UNTIL = 1  # it may sleep until then
    OUTER = 2  # the scan's deadline when it began to run
    MARK = 3  # the end of the scan's list of timers when it began to run
    TIMERS = 4  # the place of its own copy of its running timers
    LENGTH = 5  # their length in bytes
    SLOTS = 6  # the place of the list of the slots' places
    LAST = 7  # the place of their last values
    GIVEN = 8  # how many there are of each kind
    SHARED = 9
    OWN = 10
    VERSION = 11  # how many of its runs have changed its own slots


# `$NAME` is the address of a control, of a Python function's cell, or of a cell of the record `%r`.
_TEXT = f"""
declare i64 @llvm.smin.i64(i64, i64)
declare hidden i1 @plain(ptr, ptr, i64)
declare hidden i1 @forcing(ptr, ptr, i64)

; Notes the values of the record's slots from %from up to %to. Not 0 if any has changed.
define internal i64 @differ(ptr %m, ptr %r, i64 %from, i64 %to) #0 {{
start:
  %slots.at = load i64, ptr $SLOTS
  %slots = getelementptr i8, ptr %m, i64 %slots.at
  %last.at = load i64, ptr $LAST
  %last = getelementptr i8, ptr %m, i64 %last.at
  br label %test
test:
  %n = phi i64 [%from, %start], [%next, %slot]
  %bits = phi i64 [0, %start], [%more, %slot]
  %going = icmp ult i64 %n, %to
  br i1 %going, label %slot, label %done
slot:
  %entry = getelementptr i64, ptr %slots, i64 %n
  %place = load i64, ptr %entry
  %cell = getelementptr i8, ptr %m, i64 %place
  %new = load i64, ptr %cell
  %kept = getelementptr i64, ptr %last, i64 %n
  %old = load i64, ptr %kept
  store i64 %new, ptr %kept
  %change = xor i64 %new, %old
  %more = or i64 %bits, %change
  %next = add i64 %n, 1
  br label %test
done:
  ret i64 %bits
}}

; Copies a list of running timers, each the address of its ET and its start, and moves them on to %now.
define internal void @carry(ptr %from, ptr %to, i64 %length, i64 %now) #0 {{
start:
  br label %test
test:
  %n = phi i64 [0, %start], [%next, %timer]
  %going = icmp ult i64 %n, %length
  br i1 %going, label %timer, label %done
timer:
  %source = getelementptr i8, ptr %from, i64 %n
  %target = getelementptr i8, ptr %to, i64 %n
  %cell = load ptr, ptr %source
  store ptr %cell, ptr %target
  %source.2 = getelementptr i64, ptr %source, i64 1
  %target.2 = getelementptr i64, ptr %target, i64 1
  %began = load i64, ptr %source.2
  store i64 %began, ptr %target.2
  %elapsed = sub i64 %now, %began
  store i64 %elapsed, ptr %cell
  %next = add i64 %n, 16
  br label %test
done:
  ret void
}}

; Whether the sleeper must run. None sleeps during a force, under which a store cannot be seen.
define hidden i1 @enter(ptr %m, ptr %r, i64 %now) #0 {{
  %given = load i64, ptr $GIVEN
  %shared = load i64, ptr $SHARED
  %count = add i64 %given, %shared
  %moved = call i64 @differ(ptr %m, ptr %r, i64 0, i64 %count)
  %epoch = load i64, ptr $EPOCH
  %awoke = load i64, ptr $AWOKE
  %woken = xor i64 %epoch, %awoke
  %forcing = load i64, ptr $FORCING
  %either = or i64 %moved, %woken
  %any = or i64 %either, %forcing
  %quiet = icmp eq i64 %any, 0
  %until = load i64, ptr $UNTIL
  %early = icmp slt i64 %now, %until
  %sleeps = and i1 %quiet, %early
  %deadline = load i64, ptr $DEADLINE
  %end = load ptr, ptr $ELAPSED
  br i1 %sleeps, label %sleep, label %run
sleep:
  %first = call i64 @llvm.smin.i64(i64 %deadline, i64 %until)
  store i64 %first, ptr $DEADLINE
  %timers.at = load i64, ptr $TIMERS
  %timers = getelementptr i8, ptr %m, i64 %timers.at
  %length = load i64, ptr $LENGTH
  call void @carry(ptr %timers, ptr %end, i64 %length, i64 %now)
  %later = getelementptr i8, ptr %end, i64 %length
  store ptr %later, ptr $ELAPSED
  ret i1 false
run:
  store i64 %deadline, ptr $OUTER
  store i64 {LATEST}, ptr $DEADLINE
  store ptr %end, ptr $MARK
  ret i1 true
}}

define hidden void @leave(ptr %m, ptr %r, i64 %now) #0 {{
  %given = load i64, ptr $GIVEN
  %shared = load i64, ptr $SHARED
  %own = load i64, ptr $OWN
  %middle = add i64 %given, %shared
  %count = add i64 %middle, %own
  %outside = call i64 @differ(ptr %m, ptr %r, i64 %given, i64 %middle)
  %inside = call i64 @differ(ptr %m, ptr %r, i64 %middle, i64 %count)
  %epoch = load i64, ptr $EPOCH
  %awoke = load i64, ptr $AWOKE
  store i64 %epoch, ptr $AWOKE
  %woken = xor i64 %epoch, %awoke
  %changed = or i64 %inside, %woken
  %version = load i64, ptr $VERSION
  %is.new = icmp ne i64 %changed, 0
  %step = zext i1 %is.new to i64
  %next = add i64 %version, %step
  store i64 %next, ptr $VERSION
  %before = load i64, ptr $CHANGED
  %after = or i64 %before, %changed
  store i64 %after, ptr $CHANGED
  %any = or i64 %changed, %outside
  %settled = icmp eq i64 %any, 0
  %deadline = load i64, ptr $DEADLINE
  %until = select i1 %settled, i64 %deadline, i64 0
  store i64 %until, ptr $UNTIL
  %outer = load i64, ptr $OUTER
  %first = call i64 @llvm.smin.i64(i64 %deadline, i64 %outer)
  store i64 %first, ptr $DEADLINE
  %mark = load i64, ptr $MARK
  %end = load i64, ptr $ELAPSED
  %length = sub i64 %end, %mark
  store i64 %length, ptr $LENGTH
  %from = inttoptr i64 %mark to ptr
  %timers.at = load i64, ptr $TIMERS
  %timers = getelementptr i8, ptr %m, i64 %timers.at
  call void @carry(ptr %from, ptr %timers, i64 %length, i64 %now)
  ret void
}}

; The first line to be blamed for a fault is the innermost.
define hidden void @blame(ptr %m, i64 %origin) #0 {{
  %known = load i64, ptr $ORIGIN
  %none = icmp eq i64 %known, 0
  %first = select i1 %none, i64 %origin, i64 %known
  store i64 %first, ptr $ORIGIN
  ret void
}}

define internal i64 @position(ptr %m, ptr %cell) #0 {{
  %address = ptrtoint ptr %cell to i64
  %first = load i64, ptr $FIRST
  %bytes = sub i64 %address, %first
  %position = udiv i64 %bytes, {CELL}
  ret i64 %position
}}

define hidden ptr @object(ptr %m, ptr %cell) #0 {{
  %position = call i64 @position(ptr %m, ptr %cell)
  %list = load ptr, ptr $OBJECTS
  %get = load ptr, ptr $PyList_GetItem
  %object = call ptr %get(ptr %list, i64 %position)
  ret ptr %object
}}

; The list takes over the reference, and lets go of the object before. So no reference is ever left over.
define hidden void @hold(ptr %m, ptr %cell, ptr %object) #0 {{
  %position = call i64 @position(ptr %m, ptr %cell)
  %list = load ptr, ptr $OBJECTS
  %set = load ptr, ptr $PyList_SetItem
  call i32 %set(ptr %list, i64 %position, ptr %object)
  ret void
}}

define hidden void @share(ptr %m, ptr %cell, ptr %object) #0 {{
  %share = load ptr, ptr $Py_IncRef
  call void %share(ptr %object)
  call void @hold(ptr %m, ptr %cell, ptr %object)
  ret void
}}

define hidden void @store(ptr %m, ptr %cell, ptr %text) #0 {{
  %hasher = load ptr, ptr $PyObject_Hash
  %hash = call i64 %hasher(ptr %text)
  %measure = load ptr, ptr $PyObject_Size
  %length = call i64 %measure(ptr %text)
  %mark = xor i64 %hash, %length
  store i64 %mark, ptr %cell
  call void @share(ptr %m, ptr %cell, ptr %text)
  ret void
}}

define void @scan(ptr %m, i64 %now) #0 {{
  store i64 0, ptr $COMPARED
  store i64 0, ptr $CHANGED
  store i64 {LATEST}, ptr $DEADLINE
  %timers = load ptr, ptr $RUNNING
  store ptr %timers, ptr $ELAPSED
  %frame = load ptr, ptr $FRAME
  %forcing = load i64, ptr $FORCING
  %is.plain = icmp eq i64 %forcing, 0
  br i1 %is.plain, label %plain, label %forced
plain:
  call i1 @plain(ptr %m, ptr %frame, i64 %now)
  ret void
forced:
  call i1 @forcing(ptr %m, ptr %frame, i64 %now)
  ret void
}}

; A scan that gives its deadline if it changed nothing, and otherwise %now.
define i64 @run(ptr %m, i64 %now) #0 {{
  %compared = load i64, ptr $COMPARED
  call void @scan(ptr %m, i64 %now)
  %r = load ptr, ptr $REST
  %count = load i64, ptr $OWN
  %moved = call i64 @differ(ptr %m, ptr %r, i64 0, i64 %count)
  %epoch = load i64, ptr $EPOCH
  store i64 %epoch, ptr $COMPARED
  %woken = xor i64 %epoch, %compared
  %changed = load i64, ptr $CHANGED
  %either = or i64 %moved, %woken
  %any = or i64 %either, %changed
  %settled = icmp eq i64 %any, 0
  %deadline = load i64, ptr $DEADLINE
  %until = select i1 %settled, i64 %deadline, i64 %now
  ret i64 %until
}}

define void @pass_to(ptr %m, i64 %time) #0 {{
  %timers = load ptr, ptr $RUNNING
  %first = ptrtoint ptr %timers to i64
  %end = load i64, ptr $ELAPSED
  %length = sub i64 %end, %first
  call void @carry(ptr %timers, ptr %timers, i64 %length, i64 %time)
  ret void
}}

; %list has %count addresses, then their last values, then room for the numbers of those that have changed.
define i64 @changes(ptr %list, i64 %count) #0 {{
start:
  %last = getelementptr i64, ptr %list, i64 %count
  %found = getelementptr i64, ptr %last, i64 %count
  br label %test
test:
  %n = phi i64 [0, %start], [%next, %slot], [%next, %note]
  %total = phi i64 [0, %start], [%total, %slot], [%more, %note]
  %going = icmp ult i64 %n, %count
  br i1 %going, label %slot, label %done
slot:
  %entry = getelementptr i64, ptr %list, i64 %n
  %cell = load ptr, ptr %entry
  %new = load i64, ptr %cell
  %kept = getelementptr i64, ptr %last, i64 %n
  %old = load i64, ptr %kept
  %next = add i64 %n, 1
  %same = icmp eq i64 %new, %old
  br i1 %same, label %test, label %note
note:
  store i64 %new, ptr %kept
  %room = getelementptr i64, ptr %found, i64 %total
  store i64 %n, ptr %room
  %more = add i64 %total, 1
  br label %test
done:
  ret i64 %total
}}
"""

_ENDING = """
; With these the code needs no C library and no table of addresses.
attributes #0 = { noinline nounwind noimplicitfloat "no-builtins" "no-jump-tables"="true" }
"""
#: What a program's own text ends with. Its outermost functions are `@plain` and `@forcing`.
DECLARATIONS = f"""
declare hidden i1 @enter(ptr, ptr, i64)
declare hidden void @leave(ptr, ptr, i64)
declare hidden void @blame(ptr, i64)
declare hidden ptr @object(ptr, ptr)
declare hidden void @hold(ptr, ptr, ptr)
declare hidden void @share(ptr, ptr, ptr)
declare hidden void @store(ptr, ptr, ptr)
declare i64 @llvm.llrint.i64.f64(double)
declare double @llvm.fabs.f64(double)
declare double @llvm.sqrt.f64(double)
!0 = !{{!"branch_weights", i32 2000, i32 1}}
{_ENDING}"""

_CELLS = {
    **{it.name: ("%m", -it) for it in ControlCell},
    **{name: ("%m", api_cell(name)) for name in PYTHON_API},
    **{it.name: ("%r", int(it)) for it in RecordCell},
}


@cache
def support() -> str:
    return _with_addresses(_TEXT) + _ENDING


def python_call(signature: str) -> str:
    """A routine that calls the Python function in a cell, with operands in the notation of `Py_BuildValue`.

    It holds the result in the place of the cell `%keep`. It gives null if the function raised.
    """
    forms = [{"O": "ptr", "L": "i64", "K": "i64", "d": "double"}[letter] for letter in signature]
    operands = "".join(f", {form} %a{n}" for n, form in enumerate(forms))
    return _with_addresses(f"""
define internal ptr @call.{signature}.(ptr %m, i64 %cell, i64 %keep, i64 %origin{operands}) #0 {{
  %format = alloca i64
  store i64 {int.from_bytes(f"({signature})".encode(), "little")}, ptr %format
  %at = getelementptr i64, ptr %m, i64 %cell
  %function = load ptr, ptr %at
  %call = load ptr, ptr $PyObject_CallFunction
  %result = call ptr (ptr, ptr, ...) %call(ptr %function, ptr %format{operands})
  %raised = icmp eq ptr %result, null
  br i1 %raised, label %fault, label %done
fault:
  store i64 %origin, ptr $ORIGIN
  ret ptr null
done:
  %place = getelementptr i64, ptr %m, i64 %keep
  call void @hold(ptr %m, ptr %place, ptr %result)
  ret ptr %result
}}""")


def _with_addresses(text: str) -> str:
    lines = []
    for n, line in enumerate(text.splitlines()):
        before, dollar, name = line.partition("$")
        if dollar:
            lines.append("  %at.{} = getelementptr i64, ptr {}, i64 {}".format(n, *_CELLS[name]))
        lines.append(f"{before}%at.{n}" if dollar else line)
    return "\n".join(lines)
