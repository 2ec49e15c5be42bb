"""The server process: it runs the servers and the recorder, and does the writing to disk."""
