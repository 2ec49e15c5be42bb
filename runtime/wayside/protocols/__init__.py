"""A folder for each field protocol, and beside them what all drivers share."""
