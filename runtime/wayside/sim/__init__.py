"""Scenarios against the real logic in virtual time, with a simulated field, for any kind of site."""
