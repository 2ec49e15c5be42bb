"""The front end for the files of a TwinCAT 3 project, which hold Structured Text inside XML."""
