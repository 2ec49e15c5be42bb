"""`wayside probe` for an OPC UA device."""
