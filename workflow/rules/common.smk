# What the rules share. Each rule has the same three parts:
#
#   input:  recipe("cell", name=path, ...)     its inputs. A job reruns exactly when the recipe of
#                                              its result has changed (docs/reruns.md).
#   params: options=cell_options               its options, from the config (studies/options.py).
#   run:    job("module:function", path, ...)  calls that function in a warm worker.
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]

# In a checkout, always run the checkout's code, whichever lofa the environment holds.
if ROOT.joinpath("src", "lofa").is_dir():
    sys.path.insert(0, str(ROOT / "src"))

from lofa.learners.registry import RANDOM_PLAY
from lofa_workflow.jobs import provenance
from lofa_workflow.jobs.planning import exit_on_error
from lofa_workflow.session import Session
from lofa_workflow.studies import results, targets
from lofa_workflow.studies.options import *  # a function added there is known here
from lofa_workflow.studies.results import study as study_named  # a user may redefine `results`
from lofa_workflow.studies.search_paths import located
from lofa_workflow.studies.style import checked_style

session = Session(ROOT, workflow, rules, version=2)
job = session.job


wildcard_constraints:
    study=r"[^/]+",
    setting=r"[^/]+(/[^/]+)?",  # a study, or a study and one of its variants
    algorithm=r"[^/]+",
    k=r"[1-9]\d*",
    horizon=r"[1-9]\d*",
    seed=r"0|[1-9]\d*",


def recipe(rule, /, **inputs):
    """Each input is a path with wildcards, or a function of the wildcards that gives paths."""
    with exit_on_error():
        session.rules.add(rule, inputs, Path(str(workflow.current_basedir)))
    return unpack(lambda wildcards: session.plan.inputs(rule, wildcards))


def graph_file_of(wildcards):
    graph = setting_of(wildcards).graph
    return [graph["file"]] if "file" in graph else []


def graph_of(wildcards):
    stage = "community" if setting_of(wildcards).community else "graph"
    return f"results/{wildcards.setting}/{stage}.npz"


def network_of(wildcards):
    """For a setting that is a task and no network, this is the task's probe."""
    return setting_of(wildcards).problem_path


def greedy_order_of(wildcards):
    """On a network, one search for the largest k serves all of a study's k."""
    ks, setting = study_of(wildcards).ks, setting_of(wildcards)
    saves_time = len(ks) > 1 and int(wildcards.k) <= ks[-1] and not setting.task
    return [setting.greedy_order_path] if saves_time else []


def task_files_of(wildcards):
    return study_of(wildcards).files_of_task(setting_of(wildcards))


def learner_files_of(wildcards):
    return study_of(wildcards).files_of_learner(wildcards.algorithm)


def cells_of(wildcards):
    return session.simulated(study_of(wildcards))


def style_of(wildcards):
    return checked_style(study_of(wildcards).style)


def reference_of(wildcards):
    folder = located(f"reference/{wildcards.study}")
    paths = [folder / "runs.csv", folder / "greedy.csv"]
    if wildcards.study == "paper":
        paths.append(located("reference/caveats.csv"))
    return [path for path in paths if path.exists()]


def provenance_options(wildcards):
    return provenance.options(study_of(wildcards), session.rules.prefix)


def tables_of(study):
    makers = rules.tables, rules.statements, rules.claims, rules.head_to_head, rules.regret_tex
    return [table for maker in makers for table in expand(maker.output, study=study)]


def figures_of(name):
    study = study_named(name)
    figures = [f"{kind}_k{k}" for k in study.ks for kind in ("reward", "regret")]
    if len(study.settings) > 1 and RANDOM_PLAY in study.names.values():
        figures.append("ranking")
    return expand(
        "figures/{study}/{figure}.{kind}", study=name, figure=figures, kind=["png", "pdf"]
    )


def everything(study, summary=True):
    """Return the input function of a target that makes a whole study.

    It lists the cells beside the figures: a fresh clone has the figures, but must simulate.
    """

    def files(wildcards):
        note_target(study, summary)
        page = f"results/{study}/overview.html"
        with exit_on_error():
            cells = session.simulated(study_named(study))
        config_file = located(f"config/{study}.yaml").absolute()  # for `--archive`
        return [*cells, *tables_of(study), *figures_of(study), page, config_file]

    return files


def note_target(study, summary):
    """Snakemake calls a target's input function only if it was asked for. Nothing else tells us."""
    config.setdefault("lofa_studies", []).append(study)  # for the first page of `--report`
    if summary:
        session.asked.studies.append(study)


def implied_files(wildcards):
    studies = session.asked.implied_studies
    files = [file for study in studies for file in everything(study)(wildcards)]
    return [*files, *session.asked.yardsticks()]


def table(name, kind="csv"):
    caption = f"{name}_table" if kind == "csv" else f"{name}_{kind}"
    return report(
        f"results/{{study}}/{name}.{kind}",
        caption=f"../report/{caption}.rst",
        category="Tables",
        labels={"study": "{study}", "table": f"{name}.{kind}"},
    )


def figure(name):
    return report(
        f"figures/{{study}}/{name}_k{{k}}.png",
        caption=f"../report/{name}_figure.rst",
        category="Figures",
        labels={"study": "{study}", "figure": name, "k": "{k}"},
    )
