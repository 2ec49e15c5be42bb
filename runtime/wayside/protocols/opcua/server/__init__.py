"""The OPC UA server: asyncua carries the protocol, and this package decides what is shown and to whom."""
