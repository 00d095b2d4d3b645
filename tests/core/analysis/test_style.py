import re
from pathlib import Path

import matplotlib as mpl
import pytest
from fabricated import regret_table, write_study
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from matplotlib.colors import to_hex
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.image import imread
from project import ROOT

from lofa.analysis.figures import draw_figures, regret_figure
from lofa.analysis.style import save, styled
from lofa.analysis.style_file import read_style
from lofa.errors import LofaError
from lofa_extras.cumulative.figure import cumulative_figure
from lofa_extras.ranking.figure import ranking_figure

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # a missing glyph, a failed layout
TWO_COLUMN = ROOT / "config/two-column.mplstyle"
PERSONAL = {
    "text.usetex": True,
    "font.weight": "bold",
    "savefig.bbox": "tight",
    "savefig.facecolor": "yellow",
    "figure.autolayout": True,
    "axes.xmargin": 0.3,
}


@pytest.fixture
def style(tmp_path):
    def write(*lines):
        (tmp_path / "my.mplstyle").write_text("\n".join(lines), encoding="utf-8")
        return tmp_path / "my.mplstyle"

    return write


def test_personal_settings_change_no_byte_and_are_left_as_they_were(tmp_path):
    write_study(tmp_path, regret_table({"lofa": 1}, runs=1))
    draw_figures(tmp_path, tmp_path / "plain")
    with mpl.rc_context(PERSONAL):
        before = mpl.rcParams.copy()
        draw_figures(tmp_path, tmp_path / "personal")
        assert mpl.rcParams.copy() == before
    plain, personal = (
        {file.name: file.read_bytes() for file in (tmp_path / folder).iterdir()}
        for folder in ("plain", "personal")
    )
    assert plain == personal
    assert len(plain) == 4
    assert b"/Type3" not in plain["regret_k4.pdf"]  # which journals refuse
    assert plain["regret_k4.pdf"].count(b"/FontFile2") == 1


def test_a_style_sets_the_size_fonts_colours_and_formulas(style, tmp_path):
    mine = style(
        "figure.figsize: 4, 3",
        "savefig.dpi: 50",
        "font.family: serif",
        "font.size: 6",
        "legend.fontsize: large",
        "axes.prop_cycle: cycler(color=['ff0000', '0000ff'])",
        "text.parse_math: True",
    )
    with styled(mine):
        figure = regret_figure(regret_table({"lofa": 1, r"$\epsilon$-greedy": 2, "c": 3}), 4)
        save(figure, tmp_path / "a")
    assert imread(tmp_path / "a.png").shape[:2] == (150, 200)
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"/MediaBox [ 0 0 288 216 ]" in pdf
    assert b"DejaVuSerif" in pdf
    assert b"Oblique" in pdf  # of the epsilon, the only italic letter
    (axes,), (legend,) = figure.axes, figure.legends
    assert axes.xaxis.label.get_size() == pytest.approx(6)
    assert legend.get_texts()[0].get_size() == pytest.approx(7.2)
    colours = [to_hex(line.get_color()) for line in legend.get_lines()]
    assert colours == ["#ff0000", "#0000ff", "#ff0000"]


@pytest.mark.parametrize("variants", [1, 2, 5])
def test_the_shipped_style_keeps_a_figure_within_a_column(variants, tmp_path):
    names = [f"problem-{number}" for number in range(variants)]
    regret = regret_table({"lofa": 100, "sgb": 200, "uniform": 300}, variants=names)
    with styled(TWO_COLUMN):
        figure = regret_figure(regret, 4)
        figure.draw_without_rendering()
        ink = figure.get_tightbbox()
    assert figure.get_figwidth() == 3.15
    assert (figure.get_figheight() == 2.3) == (variants < 3)
    assert all(figure.bbox_inches.contains(*corner) for corner in ink.corners())
    assert all(min(axes.bbox.size) > 0.6 * figure.dpi for axes in figure.axes)


def test_the_ranking_follows_the_style():
    regret = regret_table({"lofa": 200, "dart": 100, "uniform": 300}, variants="xy")
    with styled(TWO_COLUMN):
        figure = ranking_figure(regret)
    assert figure.get_figwidth() == 3.15
    bars, _ = figure.axes
    assert [to_hex(bar.get_facecolor()) for bar in bars.patches[:2]] == ["#d55e00", "#0072b2"]
    assert bars.texts[0].get_family()[0] == "serif"
    assert bars.texts[0].get_size() < 7


def test_matplotlibs_own_styles_are_read_as_it_reads_them():
    for name in ("bmh", "dark_background", "ggplot", "seaborn-v0_8"):
        file = Path(mpl.get_data_path(), "stylelib", f"{name}.mplstyle")
        assert read_style(name) == read_style(file)
        assert read_style(file) == mpl.rc_params_from_file(file, use_default_template=False)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("font.size 8", "'font.size 8' is no setting"),
        ("font.sise: 8", "no setting 'font.sise'. Did you mean 'font.size'?"),
        ("font.size: big", "font.size cannot be 'big'"),
        ("figure.figsize: 0, 2", "figure.figsize must be above 0"),
        ("axes.prop_cycle: cycler(color=['#ff0000'])", "write a colour without it"),
        ("text.usetex: True", "use `text.parse_math: True`"),
    ],
)
def test_a_wrong_line_is_named_in_one_line(line, message, style):
    with pytest.raises(LofaError, match=rf"my.mplstyle, line 2: .*{re.escape(message)}.*\Z"):
        read_style(style("# Mine", line))


def test_without_a_style_a_label_is_text_and_a_log_axis_has_powers_of_ten():
    regret = regret_table({r"$\no$": 1, "uniform": 900}, variants="xy")
    with styled():
        figure = regret_figure(regret, 4)
        figure.axes[0].set_yscale("log")
        assert all(tick.get_parse_math() for tick in figure.axes[0].get_yticklabels())
        ranking_figure(regret).draw_without_rendering()  # as a formula, the label would fail


def test_a_wrong_formula_is_named(style):
    with styled(style("text.parse_math: True")), pytest.raises(LofaError, match=r"label \$\\no\$"):
        regret_figure(regret_table({r"$\no$": 1}), 4)


def test_a_missing_font_gets_one_warning(style, capsys, caplog):
    with styled(style("font.family: Unheard Of")):
        regret_figure(regret_table({"a": 1}), 4)
    (warning,) = capsys.readouterr().err.splitlines()
    assert "no font Unheard Of" in warning
    assert not caplog.records


def test_styles_apply_in_order_and_a_later_line_may_undo_a_refused_one(style):
    journal = style("figure.figsize: 4, 3", "text.usetex: True", "font.size: 7")
    with styled(["ggplot", journal, {"text.usetex": False, "font.size": 9}]):
        wanted = {"axes.facecolor": "#E5E5E5", "figure.figsize": [4, 3], "font.size": 9}
        assert {key: mpl.rcParams[key] for key in wanted} == wanted
    with pytest.raises(LofaError, match=r"my.mplstyle, line 2: text.usetex"):
        read_style([{"text.usetex": False}, journal])


@pytest.mark.parametrize(
    ("stem", "name"), [("p0.1", "p0.1"), ("v1.2.final", "v1.2.final"), ("p0.1.pdf", "p0.1")]
)
def test_a_name_keeps_its_dots(stem, name, tmp_path):
    save(mpl.figure.Figure((1, 1)), tmp_path / stem)
    assert {file.name for file in tmp_path.iterdir()} == {f"{name}.png", f"{name}.pdf"}


@pytest.mark.parametrize(
    ("settings", "sides"),
    [
        ({"font.size": 9}, {"left", "bottom"}),
        ({"ytick.right": True}, {"left", "bottom", "top", "right"}),
        ({"ytick.right": True, "axes.spines.top": False}, {"left", "bottom", "right"}),
    ],
)
def test_ticks_on_the_far_sides_get_their_frame(settings, sides):
    with styled(settings):
        (axes,) = regret_figure(regret_table({"a": 1}), 4).axes
    assert {side for side, spine in axes.spines.items() if spine.get_visible()} == sides


@pytest.mark.parametrize(
    "settings",
    [
        {"font.size": 26},
        {"font.size": 20, "figure.figsize": (3, 2)},
        {"ytick.labelsize": 30, "axes.titlesize": 40, "legend.fontsize": 24},
    ],
)
def test_large_text_stays_inside_each_kind_of_figure(settings):
    regret = regret_table({"sgb": 900, "uniform": 3000}, horizons=(100, 200), variants="xy")
    curves = regret.rename(columns={"horizon": "round"}).query("variant == 'x'")
    with styled(settings):
        for figure in (
            regret_figure(regret, 4),
            cumulative_figure(curves, 4),
            ranking_figure(regret),
        ):
            figure.draw_without_rendering()
            ink = figure.get_tightbbox()
            labels = [axes.yaxis.label.get_window_extent() for axes in figure.axes]
            assert all(figure.bbox_inches.contains(*corner) for corner in ink.corners())
            assert all(box.y0 >= 0 and box.y1 <= figure.bbox.y1 for box in labels)


def test_cmr10_draws_each_sign_as_itself(tmp_path, caplog):
    regret = regret_table({"$x$ (a_b<1)": -40, "uniform": 60}, variants="xy")
    with styled({"font.family": "serif", "font.serif": "cmr10", "text.parse_math": True}):
        save(regret_figure(regret, 4), tmp_path / "regret")
        save(ranking_figure(regret), tmp_path / "ranking")
        font = get_font(findfont(FontProperties()))
    assert font.postscript_name.lower() == "cmr10"
    for sign in "_<±\N{MINUS SIGN}":
        assert font.get_glyph_name(font.get_char_index(ord(sign))) == f"uni{ord(sign):04X}"
    assert font.load_char(ord("_")).bbox[3] <= 0  # below the line, where TeX's order has a dot
    assert b"cmb10" in (tmp_path / "ranking.pdf").read_bytes().lower()  # for what is bold
    assert not caplog.records


def test_postscript_outlines_are_never_declared_as_truetype(tmp_path, monkeypatch, capsys):
    letters = {code: f"uni{code:04X}" for code in range(32, 127)}
    names = [".notdef", *letters.values()]
    font = FontBuilder(1000, isTTF=False)
    font.setupGlyphOrder(names)
    font.setupCharacterMap(letters)
    font.setupCFF("Blank", {}, dict.fromkeys(names, T2CharStringPen(500, None).getCharString()), {})
    font.setupHorizontalMetrics(dict.fromkeys(names, (500, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Blank", "styleName": "Regular", "psName": "Blank"})
    font.setupOS2()
    font.setupPost()
    font.save(tmp_path / "blank.otf")
    monkeypatch.setattr(fontManager, "ttflist", list(fontManager.ttflist))
    fontManager.addfont(tmp_path / "blank.otf")
    with styled({"font.family": "Blank", "pdf.fonttype": 42}):
        save(regret_figure(regret_table({"a": 1}), 4), tmp_path / "a")
    pdf = (tmp_path / "a.pdf").read_bytes()
    assert b"Blank" in pdf
    assert b"/FontFile2" not in pdf
    assert "blank.otf in a PDF only as a Type 3 font" in capsys.readouterr().err
