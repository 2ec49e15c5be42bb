"""Modbus RTU, on a serial port or through a converter."""
