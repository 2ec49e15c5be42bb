"""`wayside demo`: the real service, run against a simulated field over real sockets."""
