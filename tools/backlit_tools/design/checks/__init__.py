"""The checks, a topic to a file. Each file's `check` adds what it finds to a review."""
