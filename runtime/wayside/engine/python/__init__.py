"""The Python back end: the IR as generated, inlined Python."""
