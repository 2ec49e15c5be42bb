"""Rules about trains: their keys in rules.yaml, the ways that lead to a place, and their judge."""
