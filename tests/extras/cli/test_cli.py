import json
import os
import pty
import shlex
import subprocess
import sys
import termios

import networkx as nx
import pandas as pd
import pytest

import lofa
from lofa_extras.cli import main
from lofa_extras.cli.parser import EXAMPLES, make_parser

GRAPH = 'source,target\n007,7\n007,NA\nNA,"Zoë, $x"\n=1+1,007\n'


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "g.csv").write_text(GRAPH, "utf-8")

    def call(*arguments, status=0):
        try:
            found = main([word for text in arguments for word in _words(text)])
        except SystemExit as end:
            found = end.code
        output = capsys.readouterr()
        assert found == status, output.err
        return output

    return call


def _words(text):
    return text if isinstance(text, list) else text.split()


def test_info_counts_and_says_what_was_read(call):
    output = call("info g.csv --json")
    assert json.loads(output.out).items() >= {"nodes": 5, "arcs": 4}.items()
    assert "5 nodes, 4 arcs, directed" in output.err
    assert json.loads(call("info g.csv --undirected --json").out)["arcs"] == 8
    assert call("info g.csv").out.split()[:2] == ["nodes", "5"]


@pytest.mark.parametrize("model", ["independent-cascade", "linear-threshold"])
def test_spread_worked_out_on_paper(call, model):
    line = f"spread g.csv --seeds 007 --probability 0.5 --samples 1e5 --model {model} --json"
    found = json.loads(call(line).out)
    assert found["mean"] == pytest.approx(2.25, abs=4 * found["stderr"])
    assert found["stderr"] == pytest.approx((0.9375 / 1e5) ** 0.5, rel=0.02)


def test_a_printed_seed_set_can_be_given_to_spread(call):
    printed = call("greedy g.csv -k 5").out.splitlines()[0].removeprefix("seed set").strip()
    assert json.loads(call("spread g.csv --json --seeds", [printed]).out)["mean"] == 5


def test_run_agrees_with_the_library(call):
    found = json.loads(call("run g.csv --algorithm dart -k 2 --horizon 1_000 --seed 4 --json").out)
    result = lofa.run("g.csv", "dart", k=2, horizon=1000, seed=4)
    for name in ("cumulative_reward", "explore_rounds", "seed_set"):
        assert found[name] == getattr(result, name)


def test_a_short_horizon_warns_on_standard_error(call):
    output = call("run g.csv -k 2 --horizon 3 --json")
    assert "too short for lofa" in output.err
    assert json.loads(output.out)["committed"] is False


def test_trivalency_has_a_seed_of_its_own(call):
    nx.write_edgelist(nx.complete_graph(9), "k9.txt")
    line = "info k9.txt --probability trivalency --json --trivalency-seed"
    assert call(line, "1").out == call(line, "1").out != call(line, "2").out


def test_compare_writes_tables_and_two_plots_with_labels_as_text(call, tmp_path):
    line = "compare g.csv --probability 1 -k 1 --horizon 500 --runs 2 --algorithms etcg,uniform"
    found = json.loads(call(line, "--json").out)
    assert found["greedy"] == [{"k": 1, "value": 1, "seed_set": ["=1+1"]}]
    # ETCG plays each node equally often, and they reach 5, 4, 2, 1 and 1 of the 5 nodes.
    etcg = next(r for r in found["regret"] if (r["algorithm"], r["horizon"]) == ("etcg", 500))
    assert etcg["regret_mean"] == pytest.approx(etcg["explore_rounds_mean"] / 5 * 12 / 5)
    assert pd.read_csv("lofa-compare/runs.csv").seed_set[0] == '["=1+1"]'
    plots = {path.name for path in tmp_path.glob("lofa-compare/*.png")}
    assert plots == {"regret_k1.png", "reward_k1.png"}


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("info nowhere.txt", "nowhere.txt"),
        ("info g.csv --probability 2", "--probability"),
        ("info g.csv --model linear", "unknown --model"),
        ("info g.csv --directed --undirected", "not allowed"),
        ("spread g.csv --seeds 0007", "Did you mean '007'"),
        ("spread g.csv --seeds ,", "--seeds"),
        ("run g.csv -k 9 --horizon 5", "k is 9"),
        ("run g.csv -k 1 --horizon 1.5", "--horizon"),
        ("run g.csv -k 1 --horizon 5 --algorithm drat", "Did you mean 'dart'"),
        ("compare g.csv -k 9", "k is 9"),
        ("compare g.csv -k 1 -o g.csv", "cannot write"),
        ("verify", "no config folder"),
        ("redraw", "no results/paper"),
        ("", "COMMAND"),
        ("run g.csv -k 1 --horizon 1e13", "from 1 to 1e11"),
        ("spread g.csv --seeds 7 --samples 1e13", "from 1 to 1e11"),
        ("compare g.csv --horizon 1e13", "from 1 to 1e9"),
        ("workflow --update .", "holds no lofa workflow"),
    ],
)
def test_bad_input_ends_with_status_2_and_nothing_on_standard_output(call, line, message):
    output = call(line, status=2)
    assert message in output.err
    assert not output.out


def test_workflow_writes_the_rules_and_overwrites_nothing(call, tmp_path):
    call("workflow out")
    call("workflow out")
    assert (tmp_path / "out/workflow/rules/paper.smk").is_file()
    (tmp_path / "out/config/paper.yaml").write_text("mine")
    assert "paper.yaml exists" in call("workflow out", status=2).err
    assert (tmp_path / "out/config/paper.yaml").read_text() == "mine"


@pytest.mark.parametrize("command", EXAMPLES)
def test_the_examples_in_the_help_parse(call, command):
    shown = call(command, "--help").out
    for example in EXAMPLES[command].splitlines():
        assert example in shown
        words = shlex.split(example.partition("&&")[0])[1:]
        assert make_parser().parse_args(words).function.endswith(command)


def test_version(call):
    assert call("--version").out == f"lofa {lofa.__version__}\n"


def test_progress_shows_only_on_a_terminal_and_any_locale_prints_labels(call):
    command = [sys.executable, "-m", "lofa", "greedy", "g.csv", "-k", "5"]
    ascii_only = os.environ | {"PYTHONIOENCODING": "ascii"}
    piped = subprocess.run(command, env=ascii_only, capture_output=True, check=True)
    assert b"Zo\\xeb" in piped.stdout
    assert b"Running" not in piped.stderr

    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    subprocess.run(command, stdout=subprocess.DEVNULL, stderr=terminal, check=True)
    assert b"Running offline greedy" in os.read(screen, 4096)


def test_users_learners_keep_their_own_helpers_names_and_chatter(call, tmp_path):
    for arm, name in enumerate(["lofa", "other"]):
        (tmp_path / name).mkdir()
        (tmp_path / name / "helper.py").write_text(f"ARM = {arm}")
        body = "print('hello'); yield Batch([{ARM}]); return {ARM}"
        source = f"from lofa import Batch\nfrom helper import ARM\ndef {name}(*_): {body}"
        (tmp_path / name / "mine.py").write_text(source)
    (tmp_path / "reward_k9.png").write_text("of an earlier call")
    line = "compare g.csv -k 1 --horizon 5 --runs 1 -o . --json"
    json.loads(call(line, "--algorithms lofa/mine.py:lofa,other/mine.py:other").out)
    runs = pd.read_csv("runs.csv")
    assert dict(zip(runs.algorithm, runs.seed_set, strict=True)) == {
        "own-lofa": '["007"]',
        "other": '["7"]',
    }
    assert not (tmp_path / "reward_k9.png").exists()


def test_compare_gives_the_same_tables_on_any_number_of_cores(call, tmp_path):
    for cores in (1, 3):
        call(f"compare g.csv -k 2 --horizon 50 --runs 2 --cores {cores} -o {cores}")
    assert (tmp_path / "1/runs.csv").read_bytes() == (tmp_path / "3/runs.csv").read_bytes()
