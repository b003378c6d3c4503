import pytest

from backlit_tools.errors import BacklitError

from .emulator.images import RUNTIMES, find_images


def pytest_sessionstart():
    try:
        find_images(*RUNTIMES)
    except BacklitError as error:
        raise pytest.UsageError(str(error)) from None


@pytest.fixture(scope="module", params=RUNTIMES)
def runtime(request):
    return request.param
