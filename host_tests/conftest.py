import gc
import os

import pytest

# The tests start the command hundreds of times, and it should not be compiled anew for each.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)


@pytest.hookimpl(wrapper=True, optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, as some tests wait for terminals in real time."""
    return (yield) + 1


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks thousands of tests
