"""The standard and rail function blocks, written in ST."""
