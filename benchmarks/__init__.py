"""Each module with a `run()` measures one thing. `make bench` runs them all."""
