"""`lofa compare`: a small study on one graph, with no config and no Snakemake."""

import json
import math
import re
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import Any

from lofa.analysis.plain_matplotlib import import_plain_matplotlib
from lofa.errors import within
from lofa.experiment.runner import Problem
from lofa.experiment.yardstick import Yardstick
from lofa.files import write_bytes
from lofa.learners.registry import with_caveat
from lofa_extras.cli.graph import load_graph
from lofa_extras.cli.output import progress, remark, show
from lofa_workflow.jobs.steps import running
from lofa_workflow.studies.algorithms import read_algorithms
from lofa_workflow.studies.study import Setting, Study, refuse_many_cells

DEFAULT_K = 4
HORIZON_STEPS = 5


def compare(options: Namespace) -> int:
    import_plain_matplotlib()
    warnings: list[str] = []
    with tempfile.TemporaryDirectory(prefix="lofa-compare-") as scratch:
        study = _study(options, Path(scratch))
        _refuse_unwritable(options.output)
        (setting,) = study.settings
        rounds = sum(key.horizon for key in study.grid())
        with running(options.cores) as steps, progress("Learning", rounds) as bar:
            for k in reversed(study.ks):
                steps.start_yardstick(setting, k)
            steps.start_cells(study, setting, study.grid())
            # These take a second or two to import, which the cells need not wait for.
            from lofa.analysis.figures import draw_figures
            from lofa.analysis.tables import write_tables
            from lofa_workflow.studies.collect import collect

            if not steps.wait(bar.update):
                return 1
        tables = collect(study, warnings)
        yardsticks = [Yardstick.load(setting.greedy_path(k)) for k in study.ks]

    write_tables(options.output, tables)
    _remove_plots(options.output)
    draw_figures(options.output, options.output)
    for warning in warnings:
        remark(f"lofa: warning: {warning}")
    if options.json:
        regret = json.loads(tables["regret"].to_json(orient="records"))
        greedy = [{"k": y.k, "value": y.value, "seed_set": y.seed_set} for y in yardsticks]
        show(options, {"regret": regret, "greedy": greedy, "output": str(options.output)})
    else:
        print(_readable(tables["regret"]), file=options.stdout)
    remark(f"The tables and plots are in {options.output}.")
    return 0


def _refuse_unwritable(folder: Path) -> None:
    """Fail before the long work."""
    write_bytes(folder / ".writable", b"").unlink()


def _remove_plots(folder: Path) -> None:
    """Those of an earlier call no longer match the tables."""
    for file in folder.iterdir():
        if re.fullmatch(r"(regret|reward)_k\d+\.(png|pdf)", file.name):
            file.unlink()


def _study(options: Namespace, folder: Path) -> Study:
    with within("--algorithms"):
        learners = read_algorithms(list(dict.fromkeys(options.algorithms)))
    horizons = _horizons(options.horizon)
    refuse_many_cells(len(learners) * len(set(options.k or [1])) * len(horizons) * options.runs)
    network = load_graph(options)
    ks = sorted(set(options.k or [min(DEFAULT_K, network.n)]))
    Problem(network.n, ks[-1], horizons[-1])  # refuses a k above n
    setting = Setting("", folder, {}, None, {"model": options.model})
    network.save(setting.network_path)
    seeds = list(range(options.seed, options.seed + options.runs))
    return Study("compare", folder, {}, [setting], learners, ks, horizons, seeds, horizons[-1])


def _horizons(given: list[int]) -> list[int]:
    """A single horizon is reached in even steps, so that the regret figure has a curve."""
    if len(set(given)) > 1:
        return sorted(set(given))
    steps = range(1, HORIZON_STEPS + 1)
    return sorted({math.ceil(given[0] * step / HORIZON_STEPS) for step in steps})


def _readable(regret: Any) -> str:
    import pandas as pd

    regret = regret.sort_values(["k", "horizon"], kind="stable")
    columns = {
        "k": regret.k,
        "T": regret.horizon.map("{:,}".format),
        "algorithm": regret.algorithm.map(with_caveat),
        "regret": regret.regret_mean.map("{:,.1f}".format),
        "sd": regret.regret_sd.map("{:,.1f}".format, na_action="ignore"),
        "exploring": regret.explore_rounds_mean.map("{:,.0f}".format),
        "set/greedy": regret.share_of_greedy.map("{:.1%}".format),
    }
    return str(pd.DataFrame(columns).to_string(index=False, na_rep="-", col_space=7))
