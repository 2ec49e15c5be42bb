"""Gives the explainer the past of a real site: its recording, and what a running one has yet to record."""
