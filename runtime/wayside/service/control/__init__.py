"""The client of the control socket, for commands such as `wayside status`."""
