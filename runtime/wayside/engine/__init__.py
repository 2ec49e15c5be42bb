"""Runs the IR: code generation, the process image, and the scan."""
