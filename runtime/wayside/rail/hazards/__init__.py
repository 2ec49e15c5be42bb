"""What the railway gives the hazard search: its traffic, and its own kinds of event."""
