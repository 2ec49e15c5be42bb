"""The I/O map to and from a spreadsheet. `importer` says how a list is read."""
