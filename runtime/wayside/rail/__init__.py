"""The railway. Only a site whose files speak of it loads any of this."""
