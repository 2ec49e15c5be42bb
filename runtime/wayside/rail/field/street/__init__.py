"""The street beside a crossing: vehicles between the gates, and a traffic signal with its queue."""
