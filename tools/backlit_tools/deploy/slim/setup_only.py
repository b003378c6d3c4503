"""Finds the functions that only setting up calls, and writes the module that frees them.

It goes by names alone, and so errs towards keeping: if the running firmware might reach one
function of a name, all of that name stay.
"""

import ast
from collections.abc import Iterator
from typing import NamedTuple

# What the entry point calls once the `Program` is built.
_CALLED_LATER = {"run", "make_safe", "stop_watchdog", "allow_interrupt"}
_DEFERRED = (ast.FunctionDef, ast.Lambda, ast.GeneratorExp)


class _Function(NamedTuple):
    module: str
    path: str  # such as "Dimmer.__init__"
    name: str  # by which it is called: for an `__init__`, its class's
    calls: set[str]


def let_go_module(paths_by_module: dict[str, list[str]], suffix: str) -> str:
    lines = [
        "# Written by `backlit build`. The entry point imports it once all is set up.",
        "from sys import modules",
    ]
    for module, paths in paths_by_module.items():
        # A source that was installed later hides the bytecode, and may be another release's.
        lines.append(f"module = modules.get({module!r})")
        lines.append(f"if module and module.__file__.endswith({suffix!r}):")
        # Not `del`, after which MicroPython's table still points at the function.
        lines += [f"    module.{path} = None" for path in paths]
    return "\n".join(lines) + "\n"


def setup_only(trees: dict[str, ast.Module]) -> dict[str, list[str]]:
    """By module."""
    functions: list[_Function] = []
    needed = set(_CALLED_LATER)
    for module, tree in trees.items():
        functions += _read_module(module, tree, needed)
    # What nothing calls by name is called by the runtime, a user or a `getattr`.
    called = set().union(*(function.calls for function in functions))
    needed |= {function.name for function in functions} - called - {"Program", "Port"}
    while more := set().union(*(f.calls for f in functions if f.name in needed)) - needed:
        needed |= more

    nodes = (node for tree in trees.values() for node in ast.walk(tree))
    imported = {node.name for node in nodes if isinstance(node, ast.alias)}
    found: dict[str, list[str]] = {}
    for function in functions:
        if function.path and function.name not in needed and function.path not in imported:
            found.setdefault(function.module, []).append(function.path)
    return found


def _read_module(module: str, tree: ast.Module, needed: set[str]) -> Iterator[_Function]:
    """Adds to `needed` every name that is used in any way but a direct call."""
    for statement in tree.body:
        owner = statement.name if isinstance(statement, ast.ClassDef) else ""
        if isinstance(statement, ast.ClassDef):
            bases = set().union(*map(_names_in, statement.bases))
            yield _Function(module, "", owner, bases)
        for member in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
            if not isinstance(member, ast.FunctionDef) or member.decorator_list or _yields(member):
                needed |= _names_in(member)
                continue
            calls: set[str] = set()
            for part in (member.args, *member.body):
                _sort_names(part, calls, needed)
            path = f"{owner}.{member.name}" if owner else member.name
            yield _Function(
                module, path, owner if member.name == "__init__" else member.name, calls
            )


def _sort_names(node: ast.AST, calls: set[str], kept: set[str]) -> None:
    """A function that is called here and now goes into `calls`. One that is handed on is kept."""
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, _DEFERRED):
        kept |= _names_in(node)
        return
    if isinstance(node, ast.Call) and isinstance(node.func, ast.Name | ast.Attribute):
        calls.add(_name_of(node.func))
        arguments = [] if _name_of(node.func) == "__import__" else [*node.args, *node.keywords]
        children = [*ast.iter_child_nodes(node.func), *arguments]
    else:
        kept.add(_name_of(node))
    for child in children:
        _sort_names(child, calls, kept)


def _names_in(node: ast.AST) -> set[str]:
    return set(map(_name_of, ast.walk(node)))


def _name_of(node: ast.AST) -> str:
    match node:
        case ast.Name(id=name) | ast.Attribute(attr=name) | ast.Constant(value=str(name)):
            return name
        case ast.alias(name=name, asname=str()):
            return name
    return ""


def _yields(function: ast.FunctionDef) -> bool:
    return any(isinstance(node, ast.Yield | ast.YieldFrom) for node in ast.walk(function))
