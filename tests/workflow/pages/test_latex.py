import re
import shutil
import subprocess

import pytest
from fabricated import AWKWARD, regret_table
from project import ROOT

from lofa_workflow.pages.latex import regret_latex, write_latex
from lofa_workflow.pages.latex_text import escape


def test_the_best_is_bold_and_one_not_clearly_worse_is_underlined():
    text = regret_latex(regret_table({"lofa": 1000, "sgb": 1010, "dart": 2000}, sd=100), "a")
    # The margin is t(9) = 2.262 standard errors of 31.6.
    assert r"LOFA & $\mathbf{1{,}000}\,{\pm}\,72$ \\" in text
    assert r"SGB (our reconstruction) & $\underline{1{,}010}\,{\pm}\,72$ \\" in text
    assert r"DART & $2{,}000\,{\pm}\,72$ \\" in text


def test_each_problem_names_its_yardstick():
    regret = regret_table({"a": 1}, runs=1, variants=("my_net", "cover"))
    text = regret_latex(regret.assign(yardstick=["greedy", "optimum"]), "a")
    assert r"my\_net, $k = 4$, against offline greedy" in text
    assert "cover, $k = 4$, against the optimum" in text
    assert not re.search(r"\\pm|\\mathbf|interval", text)


def test_few_learners_at_many_horizons_stand_side_by_side():
    text = regret_latex(
        regret_table({"lofa": 1000, "dart": 2000}, horizons=range(100, 900, 100)), "a"
    )
    assert r"$T$ & LOFA & DART \\" in text
    assert r"300 & $\mathbf{3{,}000}\,{\pm}\,2$ & $6{,}000\,{\pm}\,2$ \\" in text


@pytest.mark.parametrize("learners", ["ab", "abcdefgh"])
def test_a_long_table_loses_no_number(learners):
    regret = regret_table(dict.fromkeys(learners, 5), ks=(2, 4, 8), horizons=range(100, 3100, 100))
    text = regret_latex(regret, "a")
    assert text.count(r"\begin{table}") > 1
    assert text.count(r"\pm") == len(regret)


def test_the_tables_of_all_studies_can_stand_in_one_paper():
    text = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("results/*/regret.tex"))
    labels = re.findall(r"\\label{(.*)}", text)
    assert len(labels) == len(set(labels)) == text.count(r"\begin{table}")
    assert {"tab:regret:paper", "tab:regret:long:2"} <= set(labels)
    assert set(re.findall(r"\\ref{(.*?)}", text)) <= set(labels)
    assert "(ours)" not in text


@pytest.mark.parametrize("study", ["paper", "benchmark"])
def test_a_committed_table_is_what_the_code_writes(study, tmp_path):
    write_latex(ROOT / "results" / study / "regret.csv", written := tmp_path / "regret.tex")
    assert written.read_bytes() == (ROOT / "results" / study / "regret.tex").read_bytes()


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("50% & $x_1$ #2", r"50\% \& \$x\_1\$ \#2"),
        (r"\input{x}", r"\textbackslash{}input\{x\}"),
        ("[a]--", "{[}a]{-}{-}"),
        ("é ε≤ß", r"\'{e} $\epsilon$$\le$\ss{}"),
        ("学", "{[}U+5B66]"),
    ],
)
def test_a_label_is_escaped(text, latex):
    assert escape(text) == latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with booktabs")
def test_every_table_compiles_and_fits_a_column(tmp_path):
    means = {name: 10 + place for place, name in enumerate([*AWKWARD, "sgb"])}
    awkward = regret_table(means, horizons=(100, 1000, 10_000, 100_000, 1_000_000))
    wide = regret_table({"Wm" * 5: -1e6, "b": 1e6}, horizons=(1, 10, 100), variants=["MW" * 30])
    tables = regret_latex(awkward, "my study #1 é") + regret_latex(wide, "my_study")
    tables += "".join(
        path.read_text(encoding="utf-8") for path in ROOT.glob("results/*/regret.tex")
    )
    assert tables.isascii()
    preamble = r"\documentclass[twocolumn,11pt]{article}\usepackage{booktabs}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{tables}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    log = (tmp_path / "a.log").read_text(errors="replace")
    assert not re.search("Overfull|too large|Missing character|multiply defined", log), log
