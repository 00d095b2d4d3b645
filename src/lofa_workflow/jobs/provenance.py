"""Where a study's results came from. It differs between reruns, so no compared file holds it."""

import hashlib
import json
import platform
import subprocess
from datetime import UTC, datetime
from importlib.metadata import distributions
from pathlib import Path
from typing import Any

from lofa import __version__, extras
from lofa.files import read_bytes, write_text
from lofa.networks.datasets import DATASETS, bundled, sha256_of
from lofa.networks.network import Network
from lofa_workflow.jobs import recipes
from lofa_workflow.studies.search_paths import workflow_root
from lofa_workflow.studies.source import DOWNLOADS
from lofa_workflow.studies.study import Study

OUTPUTS = [f":(exclude){folder}" for folder in ("figures", "reference", "results")]


def options(study: Study, prefix: str) -> dict[str, Any]:
    """Return the arguments of `write_provenance`. A module's `prefix` stands before each path."""
    results = [study.folder / "runs.csv", *study.simulated_paths()]
    problems = []
    for setting in study.settings:
        results += setting.prepared_paths()
        facts = {"variant": setting.variant, "graph": setting.graph}
        problems.append(facts | {"diffusion": setting.diffusion})
        if setting.task:
            problems[-1]["docstrings"] = extras.load("task_registry").text_digest(setting.task)
    stored = [recipe for path in results if (recipe := recipes.stored(f"{prefix}{path}"))]
    return {
        "version": __version__,
        "config": study.config,
        "problems": problems,
        "recipes": _summary_of(stored),
    }


def _summary_of(stored: list[recipes.Recipe]) -> dict[str, Any]:
    summary: dict[str, Any] = {"vouched_for": sum("vouched" in recipe for recipe in stored)}
    for part in ("code", "files", "rule", "libraries", "imports"):
        entries = {entry for recipe in stored for entry in recipe[part].items()}
        summary[part] = dict(sorted(entries, key=str))
    return summary


def write_provenance(
    output: Path, *, version: str, config: Any, problems: list[Any], recipes: Any
) -> None:
    in_git = (workflow_root() / ".git").exists()  # and not merely below someone else's repository
    changes = _git("status", "--porcelain", "--", *OUTPUTS) if in_git else None
    diff = _git("diff", "HEAD", "--", *OUTPUTS) if changes else None
    record = {
        "format": "lofa-provenance",
        "version": 1,
        "study": output.parent.name,
        "time": datetime.now(UTC).isoformat(timespec="seconds"),
        "commit": _git("rev-parse", "HEAD") if in_git else None,
        "uncommitted_changes": None if changes is None else changes.splitlines(),
        "uncommitted_diff_sha256": hashlib.sha256(diff.encode()).hexdigest() if diff else None,
        "lofa": version,
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        "data": [_data(output.parent / each["variant"], **each) for each in problems],
        "config": config,
        "recipes": recipes,
        "packages": dict(sorted((found.name.lower(), found.version) for found in distributions())),
    }
    write_text(output, json.dumps(record, indent=2) + "\n")


def _data(folder: Path, variant: str, graph: Any, diffusion: Any, **_: Any) -> Any:
    if not graph:
        task = extras.load("task_registry").provenance(folder / "task.json")
        return {"variant": variant, **task}
    network = Network.load(folder / "network.npz")
    return {
        "variant": variant,
        "graph": graph.get("dataset") or Path(graph.get("file") or graph["url"]).name,
        **diffusion,
        "source_sha256": _source_sha256(graph),
        "network_sha256": network.digest(),
        "nodes": network.n,
        "arcs": len(network.sources),
    }


def _source_sha256(graph: dict[str, Any]) -> str | None:
    if "dataset" in graph:
        return DATASETS[graph["dataset"]].sha256 or sha256_of(bundled(graph["dataset"]))
    file = Path(graph.get("file") or extras.load("sources").download_of(graph["url"], DOWNLOADS))
    return sha256_of(read_bytes(file)) if file.exists() else graph.get("sha256")


def _git(*arguments: str) -> str | None:
    try:
        done = subprocess.run(
            ["git", "-C", workflow_root(), *arguments], capture_output=True, check=True
        )
    except (OSError, subprocess.CalledProcessError):
        return None
    return done.stdout.decode(errors="replace").rstrip()
