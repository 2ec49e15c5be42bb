"""The scan process: logic, field I/O, and the supervision of the others. Nothing in it waits."""
