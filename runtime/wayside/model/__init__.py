"""What a running site says and is told: changes, alarms, status and requests."""
