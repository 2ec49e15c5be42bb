"""Passes that rewrite the IR once every call has been inlined."""
