"""The Logic view of a file of XML: its POUs as their editor shows them, tied to the live variables."""
