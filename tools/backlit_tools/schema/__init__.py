"""What a board is, and how one of its keys is read. Nothing here knows a chip."""
