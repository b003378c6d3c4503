"""One module for each runtime; `interface` says what the core needs of them."""
