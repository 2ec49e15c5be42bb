"""Proves rules about trains, or finds a train that breaks one."""
