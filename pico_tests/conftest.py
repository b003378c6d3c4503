import pytest

from backlit_tools.errors import BacklitError

from .emulator.images import RUNTIMES, find_images


def pytest_sessionstart():
    try:
        find_images(*RUNTIMES)
    except BacklitError as error:
        raise pytest.UsageError(str(error)) from None


def pytest_generate_tests(metafunc):
    """`image` is each one in the folder, and `circuitpython` each of that runtime."""
    for name, runtimes in [("image", RUNTIMES), ("circuitpython", ["circuitpython"])]:
        if name in metafunc.fixturenames:
            images = find_images(*runtimes)
            metafunc.parametrize(name, images, ids=[each.name for each in images], scope="module")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share one run of a Pico go to one core. Those that copy files go first."""
    items.sort(key=lambda item: item.path.stem not in ("test_upgrades", "test_host_tools"))
    for item in items:
        if "run" in item.fixturenames:
            shared = f"{item.path.stem}-{item.callspec.id}"
            item.add_marker(pytest.mark.xdist_group(shared))
