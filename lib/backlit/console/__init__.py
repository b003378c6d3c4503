"""Lines in, replies out."""
