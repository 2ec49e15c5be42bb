"""Users' text: reading a file as it was saved, and pointing at a mistake in it."""
