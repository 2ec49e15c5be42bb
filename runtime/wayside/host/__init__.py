"""What wayside needs of the computer that it runs on: helper processes, private files and certificates."""
