"""The error for an address that a server cannot listen on."""

from __future__ import annotations

import errno
import os

from wayside.site.settings import ModbusSettings, OpcUaSettings, WebSettings
from wayside.text.diagnostics import InputError

_HINTS = {
    errno.EADDRINUSE: "Stop the program that has that port, or choose another.",
    errno.EACCES: "A port below 1024 needs the capability CAP_NET_BIND_SERVICE. Grant it, or choose another.",
}


def cannot_listen(settings: OpcUaSettings | ModbusSettings | WebSettings, error: OSError) -> InputError:
    code = error.errno or 0
    reason = os.strerror(code).lower() if code > 0 else "it is not an address of this computer"
    hint = _HINTS.get(code, "Name one of this computer's addresses, or 0.0.0.0 for all of them.")
    return InputError.at(settings.span_of("listen"), f"cannot listen on {settings.listen}: {reason}", hint)
