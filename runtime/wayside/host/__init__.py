"""What wayside needs of its computer: processes, the clock, logs, the state folder, accounts and keys."""
