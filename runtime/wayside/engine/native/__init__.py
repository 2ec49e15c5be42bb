"""The back end that makes machine code, through LLVM.

`shapes` finds the calls that can share a function. `functions` and `expressions` write each function as LLVM
text, over the memory that `memory` lays out, and `assembler` and `linker` turn that into bytes. All of this
happens where the logic is compiled. To run the bytes takes only `loader` and `executor`, and no LLVM.
"""
