"""Models of devices, which have a plan's habits, suffer its faults, and write down all that they see."""
