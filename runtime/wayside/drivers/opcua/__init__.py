"""The OPC UA client. `driver` runs beside the scan; asyncua and the sessions live in the `worker` process."""
