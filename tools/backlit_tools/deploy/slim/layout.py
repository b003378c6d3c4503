"""Turns a changed syntax tree back into source, with each statement on the line that it had."""

import ast


def unparse_on_same_lines(tree: ast.Module) -> str:
    for node in ast.walk(tree):
        if node is not tree and getattr(node, "body", None) == []:
            node.body = [ast.copy_location(ast.Pass(), node)]  # type: ignore[attr-defined]
    text = ast.unparse(tree)
    wanted_lines = {
        new.lineno: old.lineno
        for old, new in zip(_statements(tree), _statements(ast.parse(text)), strict=True)
    }
    lines: list[str] = []
    for number, line in enumerate(text.split("\n"), 1):
        if line:
            lines += [""] * (wanted_lines.get(number, 0) - 1 - len(lines))
            lines.append(line)
    return "\n".join(lines) + "\n"


def _statements(tree: ast.Module) -> list[ast.stmt]:
    return [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
