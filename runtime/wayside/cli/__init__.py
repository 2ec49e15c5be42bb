"""The `wayside` command: one module a command, and no logic."""
