"""The Modbus/TCP client. Only `line` has a socket, and only `group` and `pacing` read the clock besides."""
