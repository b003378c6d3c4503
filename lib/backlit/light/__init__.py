"""From a level to a current and a duty, and the pins that carry them."""
