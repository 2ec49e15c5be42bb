"""The hazard search: ordinary working, with one event added, at each phase of the logic."""
