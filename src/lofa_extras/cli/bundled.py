"""The workflow's files: in a checkout its own, in a wheel the copy that `setup.py` makes.

`setup.py` runs this file too, so it imports only the standard library.
"""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parents[1]
PARTS = ("Snakefile", "config", "profiles", "reference", "workflow")


def workflow_files(root: Path) -> list[Path]:
    """Return the files' paths, relative to `root`."""
    found = (path for part in PARTS for path in (root / part, *(root / part).rglob("*")))
    files = (path.relative_to(root) for path in found if path.is_file())
    return sorted(file for file in files if not any(part[0] in "._" for part in file.parts))


def bundle_folder() -> Path:
    return PACKAGE / "bundle" if (PACKAGE / "bundle").is_dir() else PACKAGE.parents[1]


def contents(root: Path | None = None) -> dict[str, bytes]:
    root = root or bundle_folder()
    return {file.as_posix(): (root / file).read_bytes() for file in workflow_files(root)}
