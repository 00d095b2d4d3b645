"""Find the sweeps among learners' names, such as "mine (rate=0.1)" and "mine (rate=0.2)".

A name shows each parameter that its entry sweeps, so neither the config nor a column is needed.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable

from lofa.errors import LofaError, suggestion, within
from lofa_workflow.studies.study import Study

ASSIGNMENT = re.compile(r"(?s)(?:(?<= \()|(?<=, ))([\w.-]+)=(.*?)(?=, [\w.-]+=|\) \(|\)$)")
ANY_VALUE = "..."

Curves = dict[str, dict[str, str]]  # by each curve's name, its learners' values of the parameter


def curves_of(parameter: str, names: Iterable[str]) -> Curves:
    """Group the learners that differ only in `parameter`, under a name like "mine (rate=...)"."""
    curves: Curves = defaultdict(dict)
    for name in names:
        found = {each[1]: each for each in ASSIGNMENT.finditer(name)}.get(parameter)
        if found:
            curves[name[: found.start(2)] + ANY_VALUE + name[found.end(2) :]][name] = found[2]
    return dict(curves)


def swept_parameters(names: Collection[str]) -> list[str]:
    shown = dict.fromkeys(each[1] for name in names for each in ASSIGNMENT.finditer(name))
    return [
        parameter
        for parameter in shown
        if any(len(curve) > 1 for curve in curves_of(parameter, names).values())
    ]


def refuse_unswept(parameter: str, names: Collection[str]) -> None:
    if parameter not in (swept := swept_parameters(names)):
        others = f" Swept: {', '.join(swept)}." if swept else ""
        raise LofaError(
            f"no learner sweeps {parameter!r}.{suggestion(parameter, swept)}{others} To sweep a "
            f"parameter, give it a list in `algorithms`, like `with: {{{parameter}: [1, 2, 4]}}`."
        )


def refuse_undrawable(study: Study, parameter: str, k: int) -> None:
    """Check a figure's name while Snakemake plans, so that a mistake costs no cell's time."""
    config = f"config/{study.name}.yaml"
    if k not in study.ks:
        raise LofaError(f"{config} has no k = {k}. It has {', '.join(map(str, study.ks))}.")
    with within(config):
        refuse_unswept(parameter, study.names.values())
