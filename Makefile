PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
STUBS := $(VENV)/stubs
CIRCUITPYTHON_MODULES := analogio board busio countio digitalio memorymap microcontroller nvm pwmio supervisor usb_cdc watchdog

.PHONY: package.json demo test lint test-pico bench bench-sim manual

demo: $(VENV)/.with-base
	@$(BIN)/backlit sim bd81a24 --script examples/demo.txt

test: $(VENV)/.with-test
	$(BIN)/pytest -q -n auto --dist worksteal

test-pico: $(VENV)/.with-test $(VENV)/.with-pico
	$(BIN)/pytest -q -n auto --dist loadgroup pico_tests

bench: $(VENV)/.with-test $(VENV)/.with-pico
	$(BIN)/python -m benchmarks.pico_bench

bench-sim: $(VENV)/.with-test
	$(BIN)/python benchmarks/sim_speed.py
	$(BIN)/python benchmarks/harsh_world.py
	$(BIN)/python benchmarks/designer_sweep.py
	$(BIN)/python benchmarks/every_input.py

# Redraws the tutorial's circuit, and writes what the manual's commands print back into its pages.
manual: $(VENV)/.with-test $(VENV)/.with-docs
	$(BIN)/python docs/circuit.py
	$(BIN)/python host_tests/manual.py

lint: $(VENV)/.with-lint $(STUBS)/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	MYPYPATH=$(STUBS)/micropython $(BIN)/mypy --cache-dir .mypy_cache/micropython \
		--no-site-packages --custom-typeshed-dir $(STUBS)/micropython \
		--exclude 'ports/(circuitpython|interface)' lib/backlit firmware examples/own_loop.py
	MYPYPATH=$(STUBS)/circuitpython $(BIN)/mypy --cache-dir .mypy_cache/circuitpython \
		lib/backlit/ports/circuitpython firmware

package.json: $(VENV)/.with-base
	$(BIN)/python -m backlit_tools.deploy.mip > $@

# The runtimes' stubs clash with each other and with Blinka, so each gets its own directory.
# There, mypy finds a package only without its -stubs suffix.
$(STUBS)/.installed: | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check --upgrade --no-deps \
		--target $(STUBS)/micropython 'micropython-rp2-stubs==1.25.0.*' 'micropython-stdlib-stubs==1.29.0.*'
	$(BIN)/python -m pip install -q --disable-pip-version-check --upgrade --no-deps \
		--target $(STUBS)/circuitpython 'circuitpython-stubs==9.2.*'
	cd $(STUBS)/circuitpython && for name in $(CIRCUITPYTHON_MODULES); do ln -sfn $$name-stubs $$name; done
	echo 'pin: object  # differs by MCU' >> $(STUBS)/circuitpython/microcontroller/__init__.pyi
	@touch $@

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.with-base: pyproject.toml | $(BIN)/python
	@echo 'Installing Backlit into $(VENV) ...'
	@$(BIN)/python -m pip install -q --disable-pip-version-check -e .
	@touch $@

$(VENV)/.with-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q --disable-pip-version-check -e '.[$*]'
	@touch $@
