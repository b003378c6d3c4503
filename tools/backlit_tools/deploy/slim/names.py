"""Numbers the names that no traceback shows: private fields, and parameters.

A board keeps every distinct name in RAM, and searches them all for each that it loads.
"""

import ast
import re

# Users call into these, perhaps with keywords.
_PUBLIC_MODULES = (
    "backlit.backlight",
    "backlit.program",
    "backlit.ports.micropython",
    "backlit.ports.circuitpython",
)
_REFLECTION = {"getattr", "setattr", "hasattr"}


def shorten_private_names(trees: dict[str, ast.Module]) -> None:
    nodes = [node for tree in trees.values() for node in ast.walk(tree)]
    classes = [node for node in nodes if isinstance(node, ast.ClassDef)]
    base_names = {ast.unparse(base).rpartition(".")[2] for each in classes for base in each.bases}
    reached_from_outside = {
        node.attr for node in nodes if isinstance(node, ast.Attribute) and not _is_on_self(node)
    }
    reached_from_outside |= {str(node.value) for node in nodes if isinstance(node, ast.Constant)}
    for each in classes:
        if not each.bases and each.name not in base_names:
            _number_fields(each, reached_from_outside)

    keywords = {node.arg for node in nodes if isinstance(node, ast.keyword)}
    for name, tree in trees.items():
        for statement in () if name in _PUBLIC_MODULES else tree.body:
            for member in statement.body if isinstance(statement, ast.ClassDef) else [statement]:
                if isinstance(member, ast.FunctionDef):
                    _number_parameters(member, keywords)


def _is_on_self(node: ast.Attribute) -> bool:
    return isinstance(node.value, ast.Name) and node.value.id == "self"


def _number_fields(owner: ast.ClassDef, kept: set[str]) -> None:
    nodes = list(ast.walk(owner))
    plain_names = {node.id for node in nodes if isinstance(node, ast.Name)}
    if plain_names & _REFLECTION:
        return
    kept = kept | plain_names | {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    numbers: dict[str, int] = {}
    for node in nodes:
        if (
            isinstance(node, ast.Attribute)
            and re.match("_[a-z]", node.attr)
            and node.attr not in kept
        ):
            node.attr = f"_{numbers.setdefault(node.attr, len(numbers))}"


def _number_parameters(function: ast.FunctionDef, keywords: set[str | None]) -> None:
    nodes = [node for statement in function.body for node in ast.walk(statement)]
    if any(isinstance(node, ast.Nonlocal | ast.ClassDef) for node in nodes):
        return
    # Names that a statement binds as text, where they could not be changed with the rest.
    kept = keywords | {"self"} | {getattr(node, "name", None) for node in nodes}
    parameters = [each for each in function.args.args if each.arg not in kept]
    renamed = {each.arg: f"_{number}" for number, each in enumerate(parameters)}
    for node in (*parameters, *nodes):
        if isinstance(node, ast.arg):
            node.arg = renamed.get(node.arg, node.arg)
        elif isinstance(node, ast.Name):
            node.id = renamed.get(node.id, node.id)
