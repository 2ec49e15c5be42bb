"""Measures a site's scenarios and rules, by how many one-word changes to its logic they notice."""
