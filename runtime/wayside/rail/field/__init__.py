"""Models of trains and of the equipment along the line."""
