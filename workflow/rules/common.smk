# What the rules share. Two functions appear in each of them:
#
#   recipe("cell", name=path, ...)  gives the rule `cell` its inputs, and has a job rerun exactly
#                                   when its result's recipe has changed (docs/reruns.md).
#   job("module:function", path, ...)  calls that function in a warm worker, with the paths and the
#                                   options that the study's config sets (studies/results.py).
import sys
from pathlib import Path

ROOT = Path(str(workflow.current_basedir)).parents[1]

# In a checkout, always run the checkout's code, whichever lofa the environment holds.
if ROOT.joinpath("src", "lofa").is_dir():
    sys.path.insert(0, str(ROOT / "src"))

from lofa_workflow.jobs import plan
from lofa_workflow.jobs.plan import study_names
from lofa_workflow.jobs.recipes import stored
from lofa_workflow.session import Session
from lofa_workflow.studies.search_paths import located

session = Session(ROOT, workflow, ancient)
job = session.job

if config and session.snakemake.is_main():
    sys.exit("lofa: studies are set in config/<study>.yaml, not with --config or --configfile.")


wildcard_constraints:
    study=r"[^/]+",
    setting=r"[^/]+(/[^/]+)?",  # a study, or a study and one of its variants
    algorithm=r"[^/]+",
    k=r"[1-9]\d*",
    horizon=r"[1-9]\d*",
    seed=r"0|[1-9]\d*",


onstart:
    session.start()


def recipe(rule, **inputs):
    return unpack(lambda wildcards: session.plan.inputs(getattr(rules, rule), wildcards, inputs))


def graph_file_of(wildcards):
    graph = plan.setting(wildcards.setting).graph
    return [graph["file"]] if "file" in graph else []


def graph_of(wildcards):
    stage = "community" if plan.setting(wildcards.setting).community else "graph"
    return f"results/{wildcards.setting}/{stage}.npz"


def network_of(wildcards):
    """For a setting that is a task and no network, this is the task's probe."""
    return str(plan.setting(wildcards.setting).problem_path)


def largest_k_of(wildcards):
    return plan.study(wildcards.setting.partition("/")[0]).ks[-1]


def larger_greedy_of(wildcards):
    """Greedy's set for the largest k holds those for the others, so one search serves them all."""
    setting, largest = plan.setting(wildcards.setting), largest_k_of(wildcards)
    own = setting.greedy_path(int(wildcards.k))
    if not session.plan.check.why_stale(str(own)):  # keep its inputs, so a new k does not rerun it
        return [f"{own.parent}/{name}" for name in stored(str(own))["inputs"] if name[0] == "k"]
    saves_time = int(wildcards.k) < largest and not setting.task
    return [str(setting.greedy_path(largest))] if saves_time else []


def cells_of(wildcards):
    return session.plan.simulated(wildcards.study)


def reference_of(wildcards):
    folder = located(f"reference/{wildcards.study}")
    return [str(path) for name in ("runs", "greedy") for path in folder.glob(f"{name}.csv")]


def committed_readings(wildcards):
    return list(map(str, located("reference/readings.csv").parent.glob("readings.csv")))


def figures_of(study):
    names = [f"{kind}_k{k}" for k in plan.study(study).ks for kind in ("reward", "regret")]
    names += ["ranking"] if plan.has_ranking(study) else []
    return [f"figures/{study}/{name}.{kind}" for name in names for kind in ("png", "pdf")]


def everything(study, summary=True):
    """List a study's cells beside its figures: a fresh clone has the figures, but must simulate."""

    def files(wildcards):
        config.setdefault("studies", []).append(study)  # for the report's first page
        session.studies += [study] if summary else []
        made = rules.tables, rules.statements, rules.claims, rules.head_to_head
        made += rules.regret_tex, rules.overview
        tables = [file for each in made for file in expand(each.output, study=study)]
        return [*session.plan.simulated(study), *tables, *figures_of(study)]

    return files


def table(name, kind="csv"):
    return report(
        f"results/{{study}}/{name}.{kind}",
        caption=f"../report/{name}_{'table' if kind == 'csv' else kind}.rst",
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
