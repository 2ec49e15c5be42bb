"""One library block on a test bench."""

from wayside import Controller


class Bench:
    """A block whose inputs are set by name. `declared` and `call` add to the program round it."""

    def __init__(self, folder, block, declared="", call="block();"):
        path = folder / "bench.st"
        path.write_text(f"PROGRAM main\nVAR block : {block}; {declared} END_VAR\n{call}\nEND_PROGRAM\n")
        self.plc = Controller.load(path)

    def __getitem__(self, name):
        return self.plc[f"main.block.{name}"]

    def run(self, seconds=0.01, **inputs):
        """Set inputs and let time pass. The last scan is 10 ms short of `seconds` after the first."""
        for name, value in inputs.items():
            self.plc[f"main.block.{name}"] = value
        self.plc.advance(seconds)
        return self
