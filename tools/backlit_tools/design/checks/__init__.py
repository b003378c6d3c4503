"""The checks, a topic to a file. Each file's `check(review)` adds what it finds."""
