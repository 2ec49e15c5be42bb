"""The Logic view: Structured Text and diagrams as their editor shows them, tied to the live variables."""
