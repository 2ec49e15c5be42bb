"""The front end for PLCopen XML (TC6 2.0 and 2.01). Each diagram becomes the statements that it means."""
