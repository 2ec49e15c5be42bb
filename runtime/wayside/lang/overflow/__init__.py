"""What happens when a value overflows inside an expression: the rules of each dialect, and the warnings."""
