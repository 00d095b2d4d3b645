"""Each package, and each folder of the experiment, imports only from those before it."""

import ast
import re

import pytest
from project import ROOT

from lofa import extras

PACKAGES = ["lofa", "lofa_workflow", "lofa_extras"]
LOOSE = ["errors", "extras", "files"]
FOLDERS = ["learners", "networks", "environments", "experiment", "analysis", "verdict"]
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
def test_a_package_reaches_those_above_it_only_through_the_table(package):
    above = PACKAGES[PACKAGES.index(package) + 1 :]
    for file in set((ROOT / "src" / package).rglob("*.py")) - {TABLE}:
        source = file.read_text("utf-8")
        assert not {name.partition(".")[0] for name in imported(source)} & set(above), file
        assert not re.search(r"""["']lofa_extras\.\w""", source), file


@pytest.mark.parametrize("name", extras.EXTRAS)
def test_each_entry_of_the_table_leads_somewhere(name):
    assert extras.load(name)


@pytest.mark.parametrize("folder", FOLDERS)
def test_a_folder_of_the_experiment_imports_nothing_from_below(folder):
    allowed = {*LOOSE, *FOLDERS[: FOLDERS.index(folder) + 1]}
    for file in (ROOT / "src/lofa" / folder).rglob("*.py"):
        names = (name.split(".") for name in imported(file.read_text("utf-8")))
        assert {parts[1] for parts in names if parts[0] == "lofa"} <= allowed, file


@pytest.mark.parametrize(
    ("package", "tests"), [*zip(PACKAGES, ["core", "workflow", "extras"], strict=True)]
)
def test_the_tests_mirror_the_packages(package, tests):
    folders = {file.parent.name for file in (ROOT / "src" / package).glob("*/__init__.py")}
    tested = {file.parent.name for file in (ROOT / "tests" / tests).glob("*/test_*.py")}
    assert tested == folders - ({"studies"} if package == "lofa" else set())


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
