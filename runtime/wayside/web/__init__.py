"""The web panel, its JSON routes, /metrics and /healthz."""
