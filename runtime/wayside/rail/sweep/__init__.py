"""`wayside sweep`: many single trains, to find the one that a crossing serves worst."""
