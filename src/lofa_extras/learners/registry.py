"""Every learner by name. Cells never import this file, so a new line reruns none of them."""

from lofa.extras import load_function
from lofa.learners import registry as papers
from lofa.learners.protocol import Learner

LEARNERS = papers.LEARNERS | {
    "sgb": "lofa_extras.learners.sgb:sgb",
    "og-opaque": "lofa_extras.learners.og_opaque:og_opaque",
    "mse3": "lofa_extras.learners.mse3:mse3",
    "thompson": "lofa_extras.learners.thompson:thompson",
    "frugal": "lofa_extras.learners.frugal:frugal",
    "uniform": "lofa_extras.learners.uniform:uniform",
}
# Optional: a learner's title and colour wherever results are shown.
LOOKS = papers.LOOKS | {
    "sgb": ("SGB (our reconstruction)", "#e6a100"),
    "og-opaque": ("OG-opaque", "#5c3a11"),
    "mse3": ("MSE3", "#17a2b8"),
    "thompson": ("Thompson (ours)", "#7b3294"),
    "frugal": ("Frugal (ours)", "#e7298a"),
    "uniform": ("Random", "#777777"),
}


def resolve(algorithm: str | Learner) -> tuple[str, Learner]:
    """Return the short name and the function of a name, an import path or a function."""
    if callable(algorithm):
        name = getattr(algorithm, "__name__", "learner")
        return papers.short_name(f"{algorithm.__module__}:{name}"), algorithm
    return papers.short_name(str(algorithm)), load_function(papers.import_path(str(algorithm)))
