"""Passes over the whole logic. Most rewrite the IR once every call has been inlined."""
