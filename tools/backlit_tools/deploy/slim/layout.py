"""Turns a changed syntax tree back into source, with each statement on the line that it had."""

import ast


def unparse_on_same_lines(tree: ast.Module) -> str:
    for node in ast.walk(tree):
        if node is not tree and getattr(node, "body", None) == []:
            node.body = [ast.copy_location(ast.Pass(), node)]  # type: ignore[attr-defined]
    text = ast.unparse(tree)
    pairs = list(zip(_statements(tree), _statements(ast.parse(text)), strict=True))
    wanted_lines = {new.lineno: old.lineno for old, new in pairs}
    unpackings = {new.lineno for _, new in pairs if _unpacks_a_tuple(new)}
    lines: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if number in unpackings:
            # With the brackets that `unparse` adds to `a, b = c, d`, a board makes a real tuple.
            targets, _, values = line.partition(" = (")
            line = f"{targets} = {values.removesuffix(')')}" if values else line
        if line:
            lines += [""] * (wanted_lines.get(number, 0) - 1 - len(lines))
            lines.append(line)
    return "\n".join(lines) + "\n"


def _unpacks_a_tuple(statement: ast.stmt) -> bool:
    match statement:
        case ast.Assign(targets=[ast.Tuple()], value=ast.Tuple()):
            return True
    return False


def _statements(tree: ast.Module) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
