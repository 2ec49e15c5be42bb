"""What the names and expressions of the logic mean, as signals that the page works out."""
