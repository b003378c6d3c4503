"""The `backlit_sim` fixture. pytest loads this into every run, so it imports little until used."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    from backlit_tools.sim.simulated_board import SimulatedBoard


@pytest.fixture
def backlit_sim(request: pytest.FixtureRequest) -> Callable[..., "SimulatedBoard"]:
    """Makes simulated Backlit boards. A broken chip rule fails the test by itself.

    backlit_sim(board, seed=None, *, harsh=False, actual=None, program=None, check_rules=True)
    """

    def find(name: str | Path) -> Path:
        beside_test = request.path.parent / name
        return beside_test if beside_test.is_file() else Path(name)

    def fail(message: str) -> None:
        __tracebackhide__ = True
        raise pytest.fail.Exception(message) from None

    def simulate(
        board: str | Path,
        seed: int | None = None,
        *,
        harsh: bool = False,
        actual: str | Path | None = None,
        program: str | Path | None = None,
        check_rules: bool = True,
    ) -> "SimulatedBoard":
        from backlit_tools.sim.scenario import Scenario
        from backlit_tools.sim.simulated_board import SimulatedBoard

        actual_file, program_file = (find(name) if name else None for name in (actual, program))
        scenario = Scenario(find(board), seed, harsh, actual_file, program_file)
        return SimulatedBoard(scenario.simulate(), fail, check_rules)

    return simulate
