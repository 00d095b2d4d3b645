"""What a recipe knows a rule by: its `input:`, `params:` and `run:`, without comments or layout."""

import ast
import re
from collections.abc import Iterable
from pathlib import Path

from lofa_workflow.jobs import digests

# A line that is not indented and is no comment, with the lines that belong to it.
TOP_LEVEL = re.compile(r"^\w.*\n(?:[\s#)\]}].*\n|\n)*", re.MULTILINE)


class RuleText:
    """The Snakefiles in some folders, read once."""

    def __init__(self, folders: Iterable[Path]) -> None:
        files = [file for folder in folders for file in _snakefiles(folder)]
        self._text = "".join(file.read_text("utf-8", "replace") + "\n" for file in files)
        self._definitions = _definitions(self._text)

    def digest(self, rule: str) -> str:
        """It also covers the functions and constants of the Snakefiles that the rule uses."""
        try:
            inputs, params, run = _sections(self._text, rule)
        except (LookupError, SyntaxError):  # an unusual rule: every edit counts
            return digests.of_bytes(self._text.encode())
        code = [params, run]
        for tree in code:  # it grows as it is read
            for node in ast.walk(tree):
                used = self._definitions.get(node.id, []) if isinstance(node, ast.Name) else []
                code += [each for each in used if each not in code]
        return digests.of_python("\n".join(map(ast.unparse, [inputs, *code])).encode())


def _snakefiles(folder: Path) -> list[Path]:
    return [*folder.glob("Snakefile"), *sorted(folder.glob("*.smk"))]


def _sections(text: str, rule: str) -> tuple[ast.AST, ast.AST, ast.AST]:
    """Return a rule's `input:`, `params:` and `run:` as Python."""
    header = rf"^([ \t]*)rule {re.escape(rule)}:.*\n"
    indented_or_blank = r"((?:\1[ \t].*\n|[ \t]*(?:#.*)?\n)*)"
    found = re.search(header + indented_or_blank, text, re.MULTILINE)
    first_keyword = re.search(r"^([ \t]+)\w+:", found[2], re.MULTILINE) if found else None
    if not found or not first_keyword:
        raise LookupError(rule)
    _, *pieces = re.split(rf"^{first_keyword[1]}(\w+):", found[2], flags=re.MULTILINE)
    section = dict(zip(pieces[::2], pieces[1::2], strict=True))
    return (
        ast.parse(f"input({section['input']}\n)"),
        ast.parse(f"params({section.get('params', '')}\n)"),
        ast.parse(f"if True:{section['run']}"),
    )


def _definitions(text: str) -> dict[str, list[ast.AST]]:
    """Return the functions and assignments at the top level, by the names that they set."""
    found: dict[str, list[ast.AST]] = {}
    for block in TOP_LEVEL.findall(text):
        if name := re.match(r"def (\w+)|(\w+)[^=(\n]*=", block):
            try:
                tree = ast.parse(block)
            except SyntaxError:  # one of Snakemake's own keywords
                continue
            found.setdefault(name[1] or name[2], []).append(tree)
    return found
