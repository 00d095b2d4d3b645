from itertools import combinations

import numpy as np
import pytest
from scipy.stats import chisquare

from lofa import Batch, LofaError
from lofa.experiment.cell import Cell, Key, run_cell
from lofa_extras.tasks.cells import measure_task, task_arena
from lofa_extras.tasks.registry import TASKS
from lofa_extras.tasks.task import LoadedTask


def own_task(folder, arguments):
    """Greedy takes 'wide' first and ends at 5 of the 6 letters. The other two cover them all."""
    (folder / "own.py").write_text(
        "from lofa import Task\n"
        "COVERS = {'wide': 'bcde', 'left': 'abc', 'right': 'def'}\n"
        "def mean(chosen): return len(set(''.join(COVERS[name] for name in chosen)))\n"
        f"def task(): return Task({arguments})\n"
    )
    return LoadedTask(f"{folder}/own.py:task")


@pytest.mark.parametrize("name", TASKS)
@pytest.mark.parametrize("repeats", [1, 4000])
def test_a_shipped_tasks_rewards_average_to_its_expected_value(name, repeats):
    loaded = LoadedTask(TASKS[name])
    arms = [0, 7, len(loaded.labels) - 1]
    sets = np.array([arms] * (4000 // repeats), np.int32)
    rewards = loaded.environment(np.random.SeedSequence(0))(sets, repeats)
    expected = loaded.task.expected([loaded.items.labels[arm] for arm in arms])
    assert 0 < abs(rewards.mean() - expected) < 4 * rewards.std() / 4000**0.5


@pytest.mark.parametrize("k", [1, 2, 4, 5])
def test_the_weighted_covers_optimum_is_that_of_enumeration(k):
    loaded = LoadedTask(TASKS["weighted-cover"])
    best = max(map(loaded.task.expected, combinations(range(20), k)))
    assert measure_task(loaded, k).value == pytest.approx(best)
    assert measure_task(loaded, 4).value == 0.25  # as its authors state


@pytest.mark.parametrize(
    ("known", "kind", "value"),
    [("", "greedy", 5), ("expected=mean", "optimum", 6), ("optimum=lambda k: 6", "optimum", 6)],
)
def test_the_yardstick_is_exact_where_it_can_be(tmp_path, known, kind, value):
    reward = "lambda chosen, rng, size=None: mean(chosen) + 0 * rng.random(size)"
    found = measure_task(own_task(tmp_path, f"COVERS, {reward}, bounds=(0, 6), {known}"), 2)
    assert (found.kind, found.value) == (kind, value)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("COVERS, mean", r"reward must be a function\(chosen, rng\)"),
        ("COVERS, lambda chosen, rng: mean(chosen)", r"outside bounds=\(0.0, 1.0\)"),
        ("COVERS, lambda chosen, rng, size=None: 0.5", "must return 4096 numbers"),
        ("[], lambda chosen, rng: 0", "items is empty"),
    ],
)
def test_a_faulty_task_is_refused(tmp_path, arguments, message):
    with pytest.raises(LofaError, match=message):
        measure_task(own_task(tmp_path, arguments), 1)


def test_shuffling_gives_each_item_the_first_place_equally_often(tmp_path):
    def first(n, k, horizon, rng):
        yield Batch([[0]])
        return [0]

    reward = "lambda chosen, rng, size=None: mean(chosen) + 0 * rng.random(size)"
    arena = task_arena(own_task(tmp_path, f"COVERS, {reward}, bounds=(0, 6)"))
    keys = [Key("first", 1, 2, seed) for seed in range(150)]
    cells = [run_cell(arena, first, key, shuffle=True) for key in keys]
    names, counts = np.unique([cell.seed_set for cell in cells], return_counts=True)
    assert len(names) == 3
    assert chisquare(counts).pvalue > 1e-3
    assert all(cell.cumulative_reward == (8 if cell.seed_set == ["wide"] else 6) for cell in cells)
    assert {run_cell(arena, first, key).seed_set[0] for key in keys[:9]} == {"wide"}
    cells[0].save(tmp_path / "cell.npz")
    assert Cell.load(tmp_path / "cell.npz") == cells[0]
