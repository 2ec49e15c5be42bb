"""Modbus points in engineers' I/O lists."""
