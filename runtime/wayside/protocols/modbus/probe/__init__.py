"""`wayside probe` for a Modbus device."""
