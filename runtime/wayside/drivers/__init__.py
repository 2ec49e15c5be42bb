"""Field I/O over Modbus/TCP and OPC UA."""
