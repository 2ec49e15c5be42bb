"""The OPC UA client. `device` runs beside the scan; asyncua and the sessions live in the `worker` process."""
