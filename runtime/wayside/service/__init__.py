"""A running site: a folder for each process and one for its clients, and here what passes between them."""
