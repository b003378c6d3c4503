"""Talk to a board over its serial console."""
