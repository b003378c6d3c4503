"""Tests of the built firmware on an emulated Pico. Run them with `make test-pico`."""
