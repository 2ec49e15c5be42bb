"""The event store, its reports, and replay."""
