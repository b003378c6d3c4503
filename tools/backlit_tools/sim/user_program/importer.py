"""An `import` of one program's own, so that it and its libraries meet the simulated runtime."""

import ast
import builtins
import importlib.util
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from backlit_tools.resources import LIBRARY_DIR

_BLINKA = ("adafruit_blinka", "adafruit_platformdetect")


@lru_cache(maxsize=200)
def compile_source(source: bytes, file_name: str) -> CodeType:
    """Gives `while True: pass` a test to make, or CPython would never tell the clock of it."""
    tree = ast.parse(source, file_name)
    for loop in ast.walk(tree):
        if isinstance(loop, ast.While) and isinstance(loop.test, ast.Constant) and loop.test.value:
            loop.test = ast.copy_location(ast.Name("__name__", ast.Load()), loop.test)
    return compile(tree, file_name, "exec", dont_inherit=True)


class Importer:
    """Runs the program's modules, Backlit's library and Adafruit's drivers afresh.

    `runtime` gives each module of the runtime by name, or None for one that the MCU lacks.
    Everything else is this computer's own. Nothing enters `sys.modules`.
    """

    def __init__(self, folder: Path, runtime: Mapping[str, Callable[[], Any]], **own: Any) -> None:
        self.builtins = {**vars(builtins), **own, "__import__": self._import}
        self._folders = [str(folder.resolve()), str(folder.resolve() / "lib")]
        self._runtime = runtime
        self._modules: dict[str, Any] = {}

    def load(self, name: str) -> Any:
        """Import a module by its full name."""
        if name not in self._modules:
            self._load(name)
        if self._modules[name] is None:
            raise ImportError(f"no module named '{name}'")
        return self._modules[name]

    def _import(
        self,
        name: str,
        globals: dict[str, Any] | None = None,
        locals: object = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> Any:
        if level:
            package = (globals or {}).get("__package__")
            name = importlib.util.resolve_name("." * level + name, package)
        top = name.partition(".")[0]
        if top not in self._modules and top not in self._runtime and not self._find(top):
            return builtins.__import__(name, None, None, fromlist or ())
        module = self.load(name)
        for part in fromlist or ():
            if not hasattr(module, part) and self._find(f"{name}.{part}"):
                self.load(f"{name}.{part}")
        return module if fromlist else self.load(top)

    def _find(self, name: str) -> ModuleSpec | None:
        parent = name.rpartition(".")[0]
        if parent:
            return PathFinder.find_spec(name, getattr(self.load(parent), "__path__", []))
        if name == "backlit":  # never a built copy beside the program, which may be .mpy
            return PathFinder.find_spec(name, [str(LIBRARY_DIR.parent)])
        spec = PathFinder.find_spec(name, self._folders)
        if spec and spec.origin:
            return spec
        if name.startswith("adafruit_") and name not in _BLINKA:
            return PathFinder.find_spec(name)
        return None if importlib.util.find_spec(name) else spec  # a folder with no __init__.py

    def _load(self, name: str) -> None:
        if name in self._runtime:
            self._modules[name] = self._runtime[name]()
            return
        spec = self._find(name)
        if spec is None:
            raise ImportError(f"no module named '{name}'")
        if name in self._modules:  # finding it ran its package, which imported it
            return
        self._modules[name] = module = ModuleType(name)
        vars(module).update(__builtins__=self.builtins, __package__=spec.parent)
        if spec.submodule_search_locations is not None:
            # A namespace package's own list would look for its parent in `sys.modules`.
            locations = spec.submodule_search_locations
            module.__path__ = list(getattr(locations, "_path", locations))
        if spec.origin:
            module.__file__ = spec.origin
            try:
                exec(compile_source(Path(spec.origin).read_bytes(), spec.origin), vars(module))
            except BaseException:
                del self._modules[name]
                raise
        parent, _, child = name.rpartition(".")
        if parent:
            setattr(self._modules[parent], child, module)
