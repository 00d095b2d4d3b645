"""A stored figure is judged by what it shows."""

import io

import matplotlib as mpl
import pytest
from PIL import Image, ImageChops
from project import ROOT

from lofa.analysis.figures import regret_figure, reward_figure
from lofa.analysis.style import save
from lofa.analysis.tables import read_table
from lofa_workflow.verification.pictures import compare_pictures

REGRET, REWARD, GREEDY = (
    read_table(ROOT / f"results/paper/{name}.csv") for name in ("regret", "reward", "greedy")
)
ONE_POINT = (REGRET.algorithm == "etcg") & (REGRET.horizon == 60_000)


@pytest.fixture
def stored(tmp_path):
    """The paper's own two files, as `verify` would draw them, by the paths to judge."""
    names = "regret_k4.png", "regret_k4.pdf"
    return {tmp_path / name: (ROOT / "figures/paper" / name).read_bytes() for name in names}


def test_the_same_pixels_in_other_bytes_pass(stored):
    png, pdf = stored
    Image.open(io.BytesIO(stored[png])).convert("RGB").save(png, compress_level=1)
    pdf.write_bytes(stored[pdf].replace(b"/Creator (Mat", b"/Subject (Mat"))
    assert all(path.read_bytes() != content for path, content in stored.items())
    assert compare_pictures(stored) == ([], [], [])


@pytest.mark.parametrize(
    "changes",
    [
        {"regret_mean": REGRET.regret_mean * (1 + 0.01 * ONE_POINT)},
        {"regret_sd": REGRET.regret_sd * (1 + 0.2 * ONE_POINT)},
        {"regret_mean": REGRET.regret_mean * 10, "regret_sd": REGRET.regret_sd * 10},
    ],
    ids=["a point", "a bar", "the scale"],
)
def test_a_picture_of_other_numbers_fails_in_both_formats(tmp_path, changes):
    paths = [tmp_path / f"regret.{kind}" for kind in ("png", "pdf")]
    save(regret_figure(REGRET, 4), tmp_path / "regret")
    drawn = {path: path.read_bytes() for path in paths}
    save(regret_figure(REGRET.assign(**changes), 4), tmp_path / "regret")
    assert [fault.split(" does not")[0] for fault in compare_pictures(drawn).faults] == [
        str(path) for path in paths
    ]


def test_a_paler_difference_than_a_line_fails_too(tmp_path):
    save(reward_figure(REWARD, GREEDY, 4), tmp_path / "reward")
    drawn = {tmp_path / "reward.png": (tmp_path / "reward.png").read_bytes()}
    save(reward_figure(REWARD.assign(sd=REWARD.sd * 1.3), GREEDY, 4), tmp_path / "reward")
    assert compare_pictures(drawn).faults


def test_a_picture_whose_places_and_shades_are_rounded_otherwise_passes_as_close(stored):
    png = next(iter(stored))
    moved = ImageChops.offset(Image.open(io.BytesIO(stored[png])).convert("RGB"), 1, -1)
    moved.point(lambda shade: max(0, shade - 3)).save(png)
    assert compare_pictures({png: stored[png]}) == ([], [png], [])


def test_another_matplotlib_leaves_a_difference_undecided(stored, monkeypatch):
    for path in stored:
        path.write_bytes((ROOT / f"figures/paper/regret_k8{path.suffix}").read_bytes())
    monkeypatch.setattr(mpl, "__version__", "3.0")
    found = compare_pictures(stored)
    assert (found.faults, len(found.undecided)) == ([], 2)


def test_what_is_no_picture_is_named(stored):
    for path in stored:
        path.write_bytes(stored[path][:500])
    faults = compare_pictures(stored).faults
    assert faults == [f"{path} cannot be read as a picture." for path in stored]
