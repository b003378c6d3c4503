"""One package for each runtime; `interface` says what the core needs of them."""
