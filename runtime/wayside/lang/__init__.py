"""Structured Text to one typed, immutable IR."""
