"""The command on awkward files, on standard input and on named datasets."""

import csv
import io
import json
from pathlib import Path

import pytest

from lofa_extras.cli import main
from lofa_extras.reading.read import FORMATS

CASES = Path(__file__).parents[1] / "reading/cases"
EXPECTED = list(csv.DictReader((CASES / "expected.tsv").read_text().splitlines(), delimiter="\t"))


@pytest.fixture
def call(capsys, monkeypatch):
    monkeypatch.chdir(CASES)

    def call(line, status=0):
        found = main([*line.split(), "--json"])
        out, err = capsys.readouterr()
        assert found == status, err
        return json.loads(out or "{}"), err

    return call


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: case["file"])
def test_each_case_has_its_counts(call, case):
    if case["file"] == "node-block-then-edges.txt":
        said = call(f"info {case['file']}", 2)[1]
        assert "lines 2 to 13 are a block of nodes" in said and "--columns" not in said
        return
    if case["nodes"] == "refuse":
        assert 'line 1: this looks like a "nodes edges" count' in call(f"info {case['file']}", 2)[1]
        case = case | {"options": "--header", "nodes": 12, "arcs": 30}
    facts, _ = call(f"info {case['file']} {case['options']}")
    assert (facts["nodes"], facts["arcs"]) == (int(case["nodes"]), int(case["arcs"]))


def test_rounded_weights_activate_for_certain(call):
    seeds = "amber,coral,indigo,jade,lilac,ochre"
    facts, said = call(f"spread c_rounded.txt --model linear-threshold --seeds {seeds}")
    assert facts["mean"] == 8
    assert "1.000002, which rounding explains" in said


def test_a_default_for_all_is_each_edges_weight(call):
    facts, _ = call("spread e_default_all.graphml --seeds amber --samples 1e5")
    assert facts["mean"] == pytest.approx(1 + 4 * 0.5, abs=0.02)


@pytest.mark.parametrize(
    ("file", "names"),
    [("h_case.csv", "'Amber' and 'amber'"), ("h_space.graphml", "'jade ' and 'jade'")],
)
def test_labels_that_look_alike_are_named(call, file, names):
    assert f"Note: {names}" in call(f"info {file}")[1]


@pytest.mark.parametrize("file", ["g_stdin.txt", "g_repository.zip", "g_sheet.xlsx", "g_pajek.net"])
def test_standard_input(call, monkeypatch, file):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO((CASES / file).read_bytes()), encoding="utf-8")
    )
    assert call("info -")[0] == call(f"info {file}")[0]


def test_a_named_dataset_leaves_nothing_and_yields_to_a_file(call, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    assert call("info karate")[0].items() >= {"nodes": 34, "arcs": 156}.items()
    assert not list(tmp_path.iterdir())
    assert "Did you mean 'karate'?" in call("info karrate", 2)[1]
    (tmp_path / "karate").write_text("a b\n")
    assert call("info karate")[0]["nodes"] == 2


def test_a_path_may_start_at_home(call, monkeypatch):
    monkeypatch.setenv("HOME", str(CASES))
    assert call("info ~/g_stdin.txt")[0]["nodes"] == 5
    assert "cannot read ~$book.xlsx" in call("info ~$book.xlsx", 2)[1]


def test_the_help_lists_every_format(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "400")
    with pytest.raises(SystemExit):
        main(["info", "--help"])
    assert set(FORMATS) <= set(capsys.readouterr().out.replace(",", " ").split())
