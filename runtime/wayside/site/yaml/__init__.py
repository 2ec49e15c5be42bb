"""YAML to frozen models, with every mistake located. It knows none of the keys."""
