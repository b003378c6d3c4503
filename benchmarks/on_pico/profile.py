"""Runs on the Pico: sets the firmware up, and says what each module and each step adds to the heap.

A module's figure leaves out what it imports. Names are stored in blocks, so a module that happens
to open a new block is charged for all of it.
"""

import builtins
import gc
import sys

rows = [None] * 300  # names and sizes; made now, so that it is nobody's cost
row_count = 0
counted_bytes = 0
real_import = builtins.__import__


def uncounted_bytes():
    gc.collect()
    return gc.mem_alloc() - counted_bytes


def count(name, before):
    global row_count, counted_bytes
    own_bytes = uncounted_bytes() - before
    counted_bytes += own_bytes
    rows[row_count], rows[row_count + 1] = name, own_bytes
    row_count += 2


def counting_import(name, scope=None, local_scope=None, names=("*",), level=0):
    before = None if name in sys.modules else uncounted_bytes()
    is_ours = name.startswith("backlit")
    if not is_ours:  # relative imports fail under a hook, so another library is counted whole
        builtins.__import__ = real_import
    try:
        module = real_import(name, scope, local_scope, names, level)
    finally:
        builtins.__import__ = counting_import
    if before is not None and (is_ours or name.startswith("adafruit")):
        count(name, before)
    return module


builtins.__import__ = counting_import
board = counting_import("backlit_board").BOARD
program_module = counting_import("backlit.program")
port_module = counting_import("backlit.ports." + sys.implementation.name)
before = uncounted_bytes()
port = port_module.Port(board)
count("Port(board)", before)
before = uncounted_bytes()
program = program_module.Program(board, port)
count("Program(board,port)", before)
counting_import("backlit.let_go")
port.stop_watchdog()
for index in range(0, row_count, 2):
    print("! module", rows[index], rows[index + 1])
print("! done")
