"""Decides a site's safety rules on the IR, with z3."""
