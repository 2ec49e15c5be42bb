"""The Modbus/TCP server for SCADA, which shows the map's `serve` section."""
