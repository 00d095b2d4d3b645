"""What the results page shows of a study's provenance.json, as terms and their values."""

from typing import Any

from lofa_workflow.formatting import counted

PACKAGES = ["numpy", "scipy", "pandas", "networkx", "python-louvain", "snakemake"]


def facts(record: dict[str, Any]) -> dict[str, str]:
    software = f"lofa {record['lofa']}, Python {record['python']}, on {record['platform']}"
    changes = record["uncommitted_changes"]
    found = {
        "Made": f"{record['time']} with {software}",
        "Commit": record["commit"] or "not a git checkout",
        "Uncommitted changes": "unknown" if changes is None else ", ".join(changes) or "none",
    }
    if vouched := record.get("recipes", {}).get("vouched_for"):
        meaning = "kept without running again after a change"
        found["Vouched for"] = f"{counted(vouched, 'result')}, with --touch: {meaning}"
    versions = record["packages"]
    packages = [f"{name} {versions[name]}" for name in PACKAGES if name in versions]
    found["Packages"] = ", ".join(packages)
    return found


def data_checksums(record: dict[str, Any]) -> dict[str, str]:
    found = {}
    for data in record["data"]:
        for kind in ("source", "network", "task"):
            name = f"{data['variant']}: {kind}" if data["variant"] else kind.capitalize()
            if checksum := data.get(f"{kind}_sha256"):
                found[name] = checksum
    return found
