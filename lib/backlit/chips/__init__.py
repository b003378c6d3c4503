"""One module for each driver; only the board's own is loaded."""
