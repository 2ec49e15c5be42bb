"""The track diagram of the web panel."""
