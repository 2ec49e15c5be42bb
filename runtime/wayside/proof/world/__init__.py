"""Proofs of the logic together with a model of what lies outside it: a plant, or a layout's field."""
