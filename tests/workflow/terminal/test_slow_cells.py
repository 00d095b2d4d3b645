import time
from types import SimpleNamespace

from lofa_workflow.terminal import slow_cells
from snakemake_logger_plugin_lofa import screen


def test_only_a_cell_that_outlasts_the_others_is_named_and_only_once(monkeypatch):
    said, clock = [], SimpleNamespace(now=0, sleep=lambda _: time.sleep(0.001))
    clock.monotonic = lambda: clock.now
    monkeypatch.setattr(screen, "say", lambda *lines: said.append("\n".join(lines)))
    monkeypatch.setattr(slow_cells, "time", clock)
    monkeypatch.setattr(slow_cells, "MOST_NAMED", 1)  # so that its thread ends
    watch = slow_cells.SlowCells()
    with watch.watching(SimpleNamespace(rule="cell", outputs=["usual.npz"])):
        clock.now = 5
    with watch.watching(SimpleNamespace(rule="cell", outputs=["slow.npz"])):
        clock.now += 49
        time.sleep(0.05)
        assert not said
        clock.now += 2
        deadline = time.monotonic() + 30
        while not said and time.monotonic() < deadline:
            time.sleep(0.01)
    (notice,) = said
    assert notice.startswith("Still running after 51 s: slow.npz\n  No cell that has ended took")
    assert notice.endswith("lofa replay slow.npz")
