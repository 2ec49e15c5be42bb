"""The timers of the compiled logic, their presets, and the lines that set them."""
