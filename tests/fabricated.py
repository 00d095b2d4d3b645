"""Made-up results of a study, with known means."""

import json
from itertools import product

import numpy as np
import pandas as pd
from project import ROOT

from lofa.analysis.tables import as_stored, to_csv
from lofa.verdict.table import COLUMNS

AWKWARD = [
    '<img src=x onerror="document.title=1">',
    "a & b, 50% of $x$ #1 {~^|}",
    "back\\slash\nnext line",
    "_hidden",
    "[*] -- ?` é ε Δ ≤ ß",
    "=1+1",
    "学习者 Жук",
    "NA",
    "007",
    "W" * 70,
]


def regret_table(means, sd=1.0, runs=10, ks=(4,), horizons=(100,), variants=("",)):
    """`means` has each learner's regret at the first horizon, or a list of them by variant."""
    rows = []
    for (place, variant), name, k, horizon in product(enumerate(variants), means, ks, horizons):
        mean, scale = np.broadcast_to(means[name], len(variants))[place], horizon / horizons[0]
        spread = sd * scale if runs > 1 else np.nan
        rows.append((name, k, horizon, runs, mean * scale, spread, variant))
    columns = ["algorithm", "k", "horizon", "runs", "regret_mean", "regret_sd", "variant"]
    return as_stored(pd.DataFrame(rows, columns=columns))


def runs_as_in_the_paper(lofas=("lofa",)):
    """Return runs and reward curves in which each of the paper's statements holds."""
    rows = []
    for name, k, horizon, seed in product(
        [*lofas, "etcg", "dart"], (4, 8, 16), (100, 200), range(6)
    ):
        lofa, etcg = (0.09, 0.6, 10), (0.1, 0.5, 20)
        dart = (0.08 if k == 16 else horizon / 500, 0.4, 10 * k)
        loss, reward, explored = {"etcg": etcg, "dart": dart}.get(name, lofa)
        rise = explored if horizon == 200 else np.nan
        values = np.array([loss * horizon, reward * horizon, explored, rise, 0.05])
        rows.append((name, k, horizon, seed, *values * (1 + 0.002 * (seed - 2.5))))
    measured = ["regret", "cumulative_reward", "explore_rounds", "rise_rounds", "step_height"]
    runs = pd.DataFrame(rows, columns=["algorithm", "k", "horizon", "seed", *measured])
    means = runs.query("horizon == 200").groupby(["algorithm", "k"]).cumulative_reward.mean() / 200
    rounds = pd.DataFrame({"round": range(2, 201, 2)})
    reward = means.rename("mean").reset_index().merge(rounds, how="cross")
    return runs.assign(variant=""), reward.assign(sd=0.001, variant="")


def write_study(folder, regret, tasks=(), **config):
    """Write the tables and provenance around a regret table. `tasks` names the task variants."""
    folder.mkdir(parents=True, exist_ok=True)
    if tasks:
        regret = regret.assign(yardstick=np.where(regret.variant.isin(tasks), "optimum", "greedy"))
    greedy = regret.drop_duplicates(["variant", "k"]).filter(["k", "variant", "yardstick"])
    greedy = greedy.assign(value=0.8, nodes=np.where(greedy.variant.isin(tasks), np.nan, 40))
    last = regret[regret.horizon == regret.horizon.max()]
    reward = last.merge(pd.DataFrame({"part": np.linspace(0.1, 1, 10)}), how="cross")
    reward["round"] = (reward.part * reward.horizon).round()
    reward["mean"] = 0.8 - reward.regret_mean / reward.horizon * (1.5 - reward.part)
    reward = reward[["algorithm", "k", "round", "mean", "variant"]].assign(sd=0.02)
    tables = {"regret": regret, "greedy": greedy, "reward": reward}
    tables["statements"] = pd.DataFrame(columns=COLUMNS)
    for name, table in tables.items():
        shown = table if any(regret.variant) else table.drop(columns="variant")
        (folder / f"{name}.csv").write_text(to_csv(shown), encoding="utf-8")

    record = json.loads((ROOT / "reference/paper/provenance.json").read_text())
    network = record["data"][0] | {"graph": "friends", "directed": True, "probability": 0.1}
    task = {"task": "cover", "description": "Cover topics.", "items": 20, "task_sha256": "f" * 64}
    record["data"] = [
        (task if variant in tasks else network) | {"variant": variant}
        for variant in regret.variant.unique()
    ]
    (folder / "provenance.json").write_text(json.dumps(record | {"config": config}))
    return folder
