"""A site's YAML files as validated, frozen models."""
