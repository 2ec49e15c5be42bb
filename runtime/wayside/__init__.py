"""wayside: a soft PLC for Linux."""
