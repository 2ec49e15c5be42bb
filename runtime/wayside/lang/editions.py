"""An *edition* counts the changes to what logic does in a scan. A recording is replayed under its own.

1. Release 0.1.0.
2. Presses wait for slow tasks, the watchdog weighs each operation, rules cannot fault, and disabled functions
   and overflowing times are corrected.
3. A real that is out of an integer's range converts to the nearest end, where it used to wrap.
"""

EDITION = 3
