"""The list of files that `mpremote mip install` reads. `make package.json` writes it."""

import json

from backlit import __version__

from .contents import LIBRARY, library_modules


def package_json() -> str:
    modules = library_modules("micropython")
    urls = ",\n".join(f"    {json.dumps([f'backlit/{m}', f'{LIBRARY}/{m}'])}" for m in modules)
    return f'{{\n  "version": "{__version__}",\n  "urls": [\n{urls}\n  ]\n}}\n'


if __name__ == "__main__":
    print(package_json(), end="")
