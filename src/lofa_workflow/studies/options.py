"""Each rule's options: the keyword arguments that its function gets from the study's config.

A rule names one of these in its `params:`. They take the wildcards of a job's output, and what
they return enters its recipe, so a job reruns when one of its options changes.
"""

from typing import Any

from lofa.experiment.cell import Key
from lofa_workflow.studies import results
from lofa_workflow.studies.study import Setting, Study

Options = dict[str, Any]
# The keys of a config that the rule `tables` need not run again for.
CHANGE_NO_TABLE = ("description", "inferred", "style", "depends_on")


def study_of(wildcards: Any) -> Study:
    """A path has the wildcard `study`, or `setting`, which may add a variant to it."""
    return results.study(wildcards.get("study") or wildcards.setting.partition("/")[0])


def setting_of(wildcards: Any) -> Setting:
    return results.study_and_setting(wildcards.setting)[1]


def graph_options(wildcards: Any) -> Options:
    return setting_of(wildcards).graph


def community_options(wildcards: Any) -> Options:
    return setting_of(wildcards).community or {}


def network_options(wildcards: Any) -> Options:
    return setting_of(wildcards).diffusion


def task_options(wildcards: Any) -> Options:
    return {"task": setting_of(wildcards).task}


def greedy_order_options(wildcards: Any) -> Options:
    return {"model": setting_of(wildcards).model, "k": study_of(wildcards).ks[-1]}


def greedy_options(wildcards: Any) -> Options:
    return {"model": setting_of(wildcards).model, "k": int(wildcards.k)}


def cell_options(wildcards: Any) -> Options:
    study, setting = results.study_and_setting(wildcards.setting)
    key = Key(wildcards.algorithm, int(wildcards.k), int(wildcards.horizon), int(wildcards.seed))
    return study.cell_options(setting, key)


def style_options(wildcards: Any) -> Options:
    style = study_of(wildcards).style
    if isinstance(style, tuple):
        return {"style": list(map(str, style))}
    return {"style": str(style)} if style else {}


def table_options(wildcards: Any) -> Options:
    config = study_of(wildcards).config
    return {"config": {key: config[key] for key in config if key not in CHANGE_NO_TABLE}}
