"""Runs the IR: a compiled image, the `Machine` that scans it, and `Controller`."""
