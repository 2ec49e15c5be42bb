"""What the routes that read the recording have in common."""

from __future__ import annotations

from aiohttp import web

from wayside.text.diagnostics import InputError

_LARGE_REPLY = 64 * 1024


def compressed_json(text: str) -> web.Response:
    """A large reply is compressed in a thread."""
    response = web.Response(text=text, content_type="application/json", zlib_executor_size=_LARGE_REPLY)
    response.enable_compression()
    return response


def unreadable(error: InputError) -> str:
    return f"The recording cannot be read: {error.diagnostics[0].message}"
