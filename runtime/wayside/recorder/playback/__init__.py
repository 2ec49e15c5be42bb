"""Looking at a recording one moment at a time, for the panel."""
