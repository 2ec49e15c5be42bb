"""The simulated field: trains, gates, spans and switches, in virtual time or behind real sockets."""
