"""The type checker: syntax trees to templates, with every name resolved and every mistake reported."""
