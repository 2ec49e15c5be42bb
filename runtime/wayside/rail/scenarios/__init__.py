"""Trains in scenarios: their keys, the checks on them, and what each train got."""
