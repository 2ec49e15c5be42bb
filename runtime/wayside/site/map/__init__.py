"""The I/O map: devices, points and commands, as YAML and as CSV. It knows no one protocol."""
