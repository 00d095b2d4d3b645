"""Each package, and each folder in it, imports only from those before it."""

import ast
import re

import pytest
from project import ROOT

from lofa import extras

PACKAGES = ["lofa", "lofa_workflow", "lofa_extras"]
# Each package's folders and loose files, in order. `lofa/__init__.py` exports from all of them.
ORDER = {
    "lofa": "earlier_releases errors libraries extras files networks environments learners "
    "experiment analysis verdict __main__ __init__",
    "lofa_workflow": "__init__ formatting job_status studies jobs verification pages terminal "
    "snakemake_parts session review",
    "lofa_extras": "__init__ reading learners tasks library ranking cumulative sweep "
    "replay audit vouching cli",
}
TABLE = ROOT / "src/lofa/extras.py"


def imported(source):
    """Yield what a file imports when it runs, at its top or inside a function."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            node.body = []
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, "use absolute imports, which this test can follow"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_are_found_in_every_form():
    source = "import a.b\ndef f():\n from c import d\nif TYPE_CHECKING:\n import e"
    assert sorted(imported(source)) == ["a.b", "c.d"]


@pytest.mark.parametrize("package", PACKAGES[:2])
def test_a_package_reaches_those_after_it_only_through_the_table(package):
    later = PACKAGES[PACKAGES.index(package) + 1 :]
    for file in set((ROOT / "src" / package).rglob("*.py")) - {TABLE}:
        source = file.read_text("utf-8")
        assert not {name.partition(".")[0] for name in imported(source)} & set(later), file
        assert not re.search(r"""["']lofa_extras\.\w""", source), file


@pytest.mark.parametrize("name", extras.EXTRAS)
def test_each_entry_of_the_table_leads_somewhere(name):
    assert extras.load(name)


@pytest.mark.parametrize("package", PACKAGES)
def test_each_folder_imports_only_from_those_before_it(package):
    order = ORDER[package].split()
    for file in (ROOT / "src" / package).rglob("*.py"):
        folder = file.relative_to(ROOT / "src" / package).parts[0].removesuffix(".py")
        assert folder in order, f"give {folder} its place in ORDER"
        later = {f"{package}.{name}" for name in order[order.index(folder) + 1 :]}
        used = {".".join(name.split(".")[:2]) for name in imported(file.read_text("utf-8"))}
        assert not used & later, file


def test_the_logger_imports_nothing_of_lofa():
    """Snakemake loads it before the Snakefile has chosen which lofa runs."""
    for file in (ROOT / "src/snakemake_logger_plugin_lofa").glob("*.py"):
        assert not [name for name in imported(file.read_text("utf-8")) if name.startswith("lofa")]


def test_text_is_read_and_written_with_an_encoding():
    """Ruff enforces this too, but only where it can infer that an object is a path."""
    needed = {"read_text": 1, "write_text": 2}  # arguments, the last of which is the encoding
    bare = [
        f"{path}:{call.lineno}"
        for path in ROOT.glob("src/**/*.py")
        for call in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(call, ast.Call) and isinstance(call.func, ast.Attribute)
        if len(call.args) < needed.get(call.func.attr, 0)
        and "encoding" not in [keyword.arg for keyword in call.keywords]
    ]
    assert not bare
