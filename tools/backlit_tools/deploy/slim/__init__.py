"""Makes the library smaller on its way to a board, so that its source need not be.

A traceback from the board still has the source's module, line and function.
"""

import ast
import functools
from collections.abc import Container

from .constants import inline_constants
from .layout import unparse_on_same_lines
from .names import shorten_private_names
from .setup_only import let_go_module, setup_only

__all__ = ["let_go_source", "slimmed"]

# Sources by their module's name, such as ("backlit.light.fade", b"...").
Sources = tuple[tuple[str, bytes], ...]


@functools.cache
def slimmed(sources: Sources) -> dict[str, bytes]:
    """The same modules, for a compiler's eyes only."""
    trees = _parse(sources)
    inline_constants(trees)
    shorten_private_names(trees)
    return {name: unparse_on_same_lines(tree).encode() for name, tree in trees.items()}


@functools.cache
def _setup_only(sources: Sources) -> dict[str, list[str]]:
    return setup_only(_parse(sources))


def let_go_source(sources: Sources, present: Container[str], suffix: str) -> bytes:
    """The module that frees what only setting up needs, from files that end in `suffix`."""
    found = {name: paths for name, paths in _setup_only(sources).items() if name in present}
    return let_go_module(found, suffix).encode()


def _parse(sources: Sources) -> dict[str, ast.Module]:
    return {name: _WithoutNotes().visit(ast.parse(source)) for name, source in sources}


class _WithoutNotes(ast.NodeTransformer):
    """Drops what is only for readers and type checkers."""

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        self.generic_visit(node)
        return node.orelse if _is_type_checking(node.test) else node

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if _is_type_checking(node.targets[0]) else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_arg(self, node: ast.arg) -> ast.AST:
        node.annotation = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST:
        node.returns = None
        return self.generic_visit(node)


def _is_type_checking(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id == "TYPE_CHECKING"
