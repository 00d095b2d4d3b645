"""Write the workflow into a user's folder, and later renew it there without losing their edits.

A manifest holds a checksum of each line that we wrote. That tells the user's edits from ours.
"""

import json
import shlex
import zlib
from difflib import SequenceMatcher
from itertools import count, pairwise
from pathlib import Path

from lofa.errors import LofaError
from lofa.files import read_bytes, write_bytes
from lofa_extras.cli.bundled import contents

MANIFEST = ".lofa-workflow.json"
FORMAT = {"format": "lofa-workflow", "version": 1}
FIRST_RELEASE = Path(__file__).with_name("first_release.json")  # its folders have no manifest
NEVER_MERGED = ("config/", "reference/", "workflow/notebooks/")
RULES = ("Snakefile", "workflow/rules/", "profiles/default/")  # these must match the package
IGNORED = """\
# Git keeps a study's config, tables and figures, which is all that `lofa verify` needs.
__pycache__/
*.partial
/.snakemake/
/.venv/
/logs/
/report.html
/resources/
/results/**/*.html
/results/**/*.npz
/results/**/*.recipe.json
/results/**/task.json
"""


def write_workflow(folder: Path) -> None:
    ours = contents()
    for name, content in ours.items():
        if (path := folder / name).exists() and read_bytes(path) != content:
            raise LofaError(
                f"{path} exists and differs, so nothing was written. Use a new folder, or renew "
                f"this one and keep your edits: lofa workflow --update {shlex.quote(str(folder))}"
            )
    for name, content in {**ours, MANIFEST: manifest(ours)}.items():
        _write(folder / name, content)
    _offer_gitignore(folder)


def _offer_gitignore(folder: Path) -> None:
    """Once it is there, it is the user's."""
    if not (folder / ".gitignore").exists():
        _write(folder / ".gitignore", IGNORED.encode())


def update_workflow(folder: Path) -> list[str]:
    """Renew our files, and return a line for each that the user had edited."""
    if not (folder / "workflow/rules/common.smk").is_file():
        raise LofaError(f"{folder} holds no lofa workflow. To write one, leave out --update.")
    ours, written, notes = contents(), _written(folder), []
    for name, new in ours.items():
        path, base = folder / name, written.get(name, "").split()
        if not path.exists():
            if not (base and name.startswith("config/")):  # a study that the user removed
                _write(path, new)
        elif checksums(own := read_bytes(path)) in (base, checksums(new)):
            _write(path, new)
        elif checksums(new) != base:
            notes.append(_update_edited(path, name, base, own, new))
    for name in sorted(written.keys() - ours.keys()):  # rule files that no longer exist
        path = folder / name
        if name.startswith("workflow/rules/") and ".." not in name and path.is_file():
            if checksums(own := read_bytes(path)) != written[name].split():
                copy = _beside(path, "yours", own)
                notes.append(f"{path} is no longer used. Redo your edits from {copy}.")
            path.unlink()
    _write(folder / MANIFEST, manifest(ours))
    _offer_gitignore(folder)
    return notes


def _update_edited(path: Path, name: str, base: list[str], own: bytes, new: bytes) -> str:
    merged, whole = merge(base, own, new)
    if name.startswith(NEVER_MERGED) or not (whole or name.startswith(RULES)):
        return f"{path} is yours, and was left alone. Ours is {_beside(path, 'new', new)}."
    copy = _beside(path, "yours", own)
    _write(path, merged)
    if whole:
        return f"{path} has your edits and ours. It was {copy} before."
    return f"{path}: you edited lines that we have rewritten. Redo those edits from {copy}."


def merge(base: list[str], own: bytes, new: bytes) -> tuple[bytes, bool]:
    """Apply both sides' edits of `base`. If they clash, take only what the user put at the end."""
    own_lines, new_lines = own.splitlines(keepends=True), new.splitlines(keepends=True)
    kept: dict[int, bytes] = {}
    edits: list[tuple[int, int, bool, list[bytes]]] = []
    for text, lines in ((new, new_lines), (own, own_lines)):
        matcher = SequenceMatcher(None, base, checksums(text), autojunk=False)
        for tag, start, end, first, last in matcher.get_opcodes():
            if tag == "equal":
                kept.update(zip(range(start, end), lines[first:last], strict=True))
            else:
                edits.append((start, end, lines is own_lines, lines[first:last]))
    edits.sort()
    if any(later[0] < earlier[1] for earlier, later in pairwise(edits)):
        added = [lines for start, _, theirs, lines in edits if theirs and start == len(base)]
        return b"".join([new, *(added[0] if added else [])]), False
    merged, done = [], 0
    for start, end, _, lines in [*edits, (len(base), 0, False, [])]:
        merged += [kept[line] for line in range(done, start)] + lines
        done = end
    return b"".join(line.rstrip(b"\r\n") + b"\n" for line in merged), True


def checksums(content: bytes) -> list[str]:
    return [f"{zlib.crc32(line):08x}" for line in content.splitlines()]


def manifest(files: dict[str, bytes]) -> bytes:
    lines = {name: " ".join(checksums(content)) for name, content in files.items()}
    return json.dumps({**FORMAT, "lines": lines}, indent=1).encode() + b"\n"


def _written(folder: Path) -> dict[str, str]:
    path = folder / MANIFEST if (folder / MANIFEST).exists() else FIRST_RELEASE
    content = read_bytes(path)
    try:
        record = json.loads(content)
        lines = {name: " ".join(text.split()) for name, text in record["lines"].items()}
        known = FORMAT.items() <= record.items()
    except (ValueError, LookupError, TypeError, AttributeError):
        known = False
    if not known:
        raise LofaError(f"{path} is damaged, or from a newer lofa. Restore it, or upgrade lofa.")
    return lines


def _beside(path: Path, ending: str, content: bytes) -> Path:
    copies = (Path(f"{path}.{ending}{number or ''}") for number in count())
    copy = next(each for each in copies if not each.exists() or read_bytes(each) == content)
    _write(copy, content)
    return copy


def _write(path: Path, content: bytes) -> None:
    if not path.exists() or read_bytes(path) != content:
        write_bytes(path, content)
