"""The last cell of the notebook that an earlier release shipped still runs."""

from lofa.analysis.statements import STATEMENTS
from lofa_workflow.report.outcomes import outcomes
from project import ROOT

from lofa.analysis.tables import read_table


def test_its_table_of_outcomes():
    found = outcomes(read_table(ROOT / "results/paper/statements.csv"))
    found["text"] = [STATEMENTS[name].text for name in found.statement]
    first = found[["text", "variant", "lofa", "outcome", "depends_on"]].iloc[0]
    assert list(first) == ["LOFA has less regret than ETCG", "", "lofa", "holds", ""]
