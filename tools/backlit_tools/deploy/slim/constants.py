"""Puts each integer constant's value where its name was, which saves the name and a look-up."""

import ast
from collections import Counter

_SMALL_INTEGERS = range(-(1 << 30), 1 << 30)

# By module, and then by name.
Constants = dict[str, dict[str, int]]


def inline_constants(trees: dict[str, ast.Module]) -> None:
    """A constant is an UPPER_CASE global that its module binds once, to a small integer."""
    constants: Constants = {name: {} for name in trees}
    bound_once = {name: _bound_once(tree) for name, tree in trees.items()}
    while sum(_find_more(name, tree, bound_once[name], constants) for name, tree in trees.items()):
        pass  # one module's constants may be made from another's
    for name, tree in trees.items():
        _Inliner(constants[name], _imported_modules(tree, bound_once[name], constants)).visit(tree)

    # What could not be inlined keeps its definition.
    nodes = [node for tree in trees.values() for node in ast.walk(tree)]
    still_used = {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    still_used |= {node.name for node in nodes if isinstance(node, ast.alias)}
    for name, tree in trees.items():
        unused = constants[name].keys() - still_used
        tree.body = [statement for statement in tree.body if not _only_binds(statement, unused)]


def _only_binds(statement: ast.stmt, names: set[str]) -> bool:
    bound = _assigned_names(statement)
    return bool(bound) and bound <= names


def _assigned_names(statement: ast.stmt) -> set[str]:
    """Empty unless it assigns to plain names alone."""
    targets = statement.targets if isinstance(statement, ast.Assign) else []
    parts = [part for each in targets for part in getattr(each, "elts", [each])]
    names = [part.id for part in parts if isinstance(part, ast.Name)]
    return set(names) if len(names) == len(parts) else set()


def _bound_once(tree: ast.Module) -> set[str]:
    counts: Counter[str] = Counter()
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and not isinstance(node.ctx, ast.Load):
            counts[node.id] += 1
        elif isinstance(node, ast.arg):
            counts[node.arg] += 1
        elif isinstance(node, ast.alias):
            counts[node.asname or node.name] += 1
    return {name for name, count in counts.items() if count == 1}


def _find_more(module: str, tree: ast.Module, bound_once: set[str], constants: Constants) -> int:
    known = constants[module]
    count = len(known)
    candidates = {name for name in bound_once if name.isupper()}
    for statement in tree.body:
        found: dict[str, object] = {}
        if isinstance(statement, ast.ImportFrom):
            theirs = constants.get(statement.module or "", {})
            found = {each.asname or each.name: theirs.get(each.name) for each in statement.names}
        elif isinstance(statement, ast.Assign):
            found = _evaluate(statement, known)
            if not all(name in candidates and _is_small(value) for name, value in found.items()):
                continue  # a statement goes whole or not at all
        for name, value in found.items():
            if name in candidates and isinstance(value, int):
                known[name] = value
    return len(known) - count


def _is_small(value: object) -> bool:
    return type(value) is int and value in _SMALL_INTEGERS


def _evaluate(statement: ast.Assign, known: dict[str, int]) -> dict[str, object]:
    """What it binds, if it needs nothing but literals, `range` and other constants."""
    needed = {node.id for node in ast.walk(statement.value) if isinstance(node, ast.Name)}
    if not needed <= {*known, "range"} or not _assigned_names(statement):
        return {}
    bound: dict[str, object] = {}
    exec(compile(ast.Module([statement], []), "<constant>", "exec"), dict(known), bound)
    return bound


def _imported_modules(tree: ast.Module, bound_once: set[str], constants: Constants) -> Constants:
    """The constants behind each name that stands for a module, as in `faults.HOT`."""
    return {
        each.asname or each.name: constants.get(f"{statement.module}.{each.name}", {})
        for statement in tree.body
        if isinstance(statement, ast.ImportFrom)
        for each in statement.names
        if (each.asname or each.name) in bound_once
    }


class _Inliner(ast.NodeTransformer):
    def __init__(self, own: dict[str, int], modules: Constants) -> None:
        self._own, self._modules = own, modules

    def visit_Name(self, node: ast.Name) -> ast.AST:
        is_constant = isinstance(node.ctx, ast.Load) and node.id in self._own
        return _literal(self._own[node.id]) if is_constant else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        theirs = self._modules.get(node.value.id, {}) if isinstance(node.value, ast.Name) else {}
        return _literal(theirs[node.attr]) if node.attr in theirs else self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        node.names = [each for each in node.names if (each.asname or each.name) not in self._own]
        return node if node.names else None


def _literal(value: int) -> ast.expr:
    return ast.UnaryOp(ast.USub(), ast.Constant(-value)) if value < 0 else ast.Constant(value)
