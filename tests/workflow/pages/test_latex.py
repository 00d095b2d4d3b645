import math
import random
import re
import shutil
import subprocess

import pytest
from fabricated import AWKWARD, regret_table
from project import ROOT

from lofa_workflow.pages.latex import regret_latex, write_latex
from lofa_workflow.pages.latex_formula import ARGUMENTS, REPLACED, SWITCHES
from lofa_workflow.pages.latex_text import escape, typeset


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


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (r"$\epsilon$-greedy_1 50%", r"$\epsilon${-}greedy\_1 50\%"),
        (r"$\alpha_1^{2} = \frac1{\sqrt T}$", r"$\alpha_1^{2}=\frac{1}{\sqrt{T}}$"),
        (r"$\log n$, $ε=5%$", r"$\log n$, $\epsilon=5\%$"),
        (r"$x_\text{a b}$ $\left(\rm y\right)$", r"$x_{\mathrm{a\ b}}$ $(\mathrm{y)}$"),
        (r"US$ 5", r"US\$ 5"),
        (r"\$5 or \$6", r"\$5 or \$6"),
    ],
)
def test_a_formula_stays_one_and_the_text_around_it_is_escaped(text, latex):
    assert [line.latex for line in typeset(text, math.inf, formulas=True)] == [latex]


@pytest.mark.parametrize(
    "formula", [r"\input{x}", r"\csname a\endcsname", "^^5cinput", r"a \\ b", "a & b", "}{", "x^"]
)
def test_a_formula_with_anything_else_is_printed_as_text(formula, capsys):
    (line,) = typeset(f"${formula}$", math.inf, formulas=True)
    assert line.latex == escape(f"${formula}$")
    assert "as text, since" in capsys.readouterr().err


def test_only_a_style_makes_a_label_a_formula(tmp_path):
    regret_table({"$x$": 1}).to_csv(tmp_path / "regret.csv")
    for style, label in [(None, r"\$x\$"), ("bmh", r"\$x\$"), ({"text.parse_math": True}, "$x$")]:
        write_latex(tmp_path / "regret.csv", tmp_path / "a.tex", style)
        assert f"\n{label} & " in (tmp_path / "a.tex").read_text(encoding="utf-8")


def formulas_of_every_kind():
    """Return each known command, and random heaps of pieces, as LaTeX."""
    known, rng = [*ARGUMENTS, *REPLACED, *SWITCHES], random.Random(0)
    pieces = [*"{}^_'x1[]$&" * 20, *known, r"\left", r"\right"]
    sources = [f"{command} ab" for command in known]
    sources += [" ".join(rng.choices(pieces, k=rng.randint(1, 7))) for _ in range(3000)]
    return [typeset(f"${source}$", math.inf, formulas=True)[0].latex for source in sources]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex, with booktabs")
def test_every_table_compiles_and_fits_a_column(tmp_path):
    means = {name: 10 + place for place, name in enumerate([*AWKWARD, "sgb"])}
    awkward = regret_table(means, horizons=(100, 1000, 10_000, 100_000, 1_000_000))
    wide = regret_table({"Wm" * 5: -1e6, "b": 1e6}, horizons=(1, 10, 100), variants=["MW" * 30])
    tables = regret_latex(awkward, "my study #1 é") + regret_latex(wide, "my_study")
    tables += "".join(
        path.read_text(encoding="utf-8") for path in ROOT.glob("results/*/regret.tex")
    )
    formulas = {r"$\epsilon$-greedy with a long name ($\alpha=\frac{1}{\sqrt{T}}$)": 1, "$x_1$": 2}
    tables += regret_latex(regret_table(formulas, horizons=(1, 10, 100)), "math", formulas=True)
    tables += "".join(rf"\setbox0\hbox{{{each}}}%" + "\n" for each in formulas_of_every_kind())
    assert tables.isascii()
    preamble = r"\documentclass[twocolumn,11pt]{article}\usepackage{booktabs}"
    (tmp_path / "a.tex").write_text(rf"{preamble}\begin{{document}}{tables}\end{{document}}")
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    log = (tmp_path / "a.log").read_text(errors="replace")
    assert not re.search("Overfull|too large|Missing character|multiply defined", log), log
