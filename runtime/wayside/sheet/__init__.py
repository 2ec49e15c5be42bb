"""`wayside sheet`: the tables that an engineer checks and files, for any kind of site."""
