"""Compare `frugal` with other learners and Optuna's TPE on generated rewards, in few rounds.

    python benchmarks/frugal.py regret    # the tables of docs/learners.md
    python benchmarks/frugal.py optuna    # needs `pip install optuna`
    python benchmarks/frugal.py sizes     # which learner for which n and T
    python benchmarks/frugal.py speed

Task number i fixes a reward function, its noise and the random seeds. The constants of `frugal`
were tuned on numbers from 1,000,000 up, and this script reports on numbers from 0 up, with one
run each. The tasks have 10 to 50 items, k from 2 to 6, six kinds of reward and six of noise. Regret
is against the best set that a local search finds.

On the first 36 tasks, `frugal` has 48% of random play's regret after 52 rounds, and the TPE of
Optuna 5.1 has 95%. After 365 they have 27% and 81%. That is no fault of TPE, which is made to find
one good trial, whereas regret counts every trial.
"""

import argparse
import time
from itertools import product

import numpy as np
import pandas as pd

import lofa
from lofa.experiment import runner
from lofa_extras.learners.registry import resolve


# Each kind returns `values(sets)`, with a row for each set and a column for each state of the
# world. A play draws one column. Only cascades have more than one.
def coverage(n, k, rng):
    """An item reaches each of some weighted targets with a chance of its own."""
    targets = rng.integers(10, 100)
    size = rng.uniform(0.2, 1.2) / k * rng.lognormal(0, rng.uniform(0.1, 0.8), (n, 1))
    reach = (rng.random((n, targets)) < size) * rng.uniform(rng.choice([0.2, 1]), 1, (n, targets))
    if rng.random() < 0.4:  # items come in groups that reach much the same targets
        reach = reach[rng.integers(max(k + 1, n // 3), size=n) % n] * rng.uniform(0.4, 1, (n, 1))
    weights = rng.dirichlet(np.full(targets, rng.choice([1, 5])))
    return lambda sets: (1 - (1 - reach[sets]).prod(axis=1)) @ weights[:, None]


def facility(n, k, rng):
    """Each customer is served by the best of the chosen sites."""
    dimensions = rng.choice([2, 2, 3, 5])
    towns = rng.random((rng.choice([4, 10, 60]), dimensions))
    customers = rng.choice(towns, 60) + rng.normal(0, 0.07, (60, dimensions))
    distance = np.linalg.norm(rng.random((n, 1, dimensions)) - customers, axis=2)
    service = np.exp(-((distance / distance.mean() / rng.uniform(0.3, 0.8)) ** rng.choice([1, 2])))
    return lambda sets: service[sets].max(axis=1).mean(axis=1, keepdims=True)


def worths(n, rng):
    worth = [rng.random(n), rng.exponential(size=n), rng.lognormal(0, 0.7, n)][rng.integers(3)]
    return worth / worth.max()


def additive(n, k, rng):
    worth = worths(n, rng) / k
    return lambda sets: worth[sets].sum(axis=1, keepdims=True)


def saturating(n, k, rng):
    """Worth adds up within each of a few groups, with diminishing returns."""
    groups = rng.integers(1, k + 2)
    worth = np.eye(groups)[rng.integers(groups, size=n)] * worths(n, rng)[:, None]
    worth *= rng.uniform(1, 4) * groups / k
    return lambda sets: (1 - np.exp(-worth[sets].sum(axis=1))).mean(axis=1, keepdims=True)


def cascade(n, k, rng):
    """The share of a small graph that an independent cascade reaches, in 100 drawn worlds."""
    degree = rng.pareto(2.5, n) + 0.5
    edges = np.triu(
        rng.random((n, n)) < 4 * np.outer(degree, degree) / degree.sum() / degree.mean()
    )
    live = (edges | edges.T) & (rng.random((100, n, n)) < rng.uniform(0.08, 0.3))
    reach = (live | np.eye(n, dtype=bool)).astype(np.float32)
    for _ in range(6):
        reach = np.minimum(reach @ reach, 1)
    reached = reach.transpose(1, 0, 2).astype(bool)
    return lambda sets: reached[sets].any(axis=1).mean(axis=2)


def synergy(n, k, rng):
    """Some pairs help or harm each other, so the reward is not submodular."""
    pairs = np.triu(rng.normal(0, 0.4, (n, n)) * (rng.random((n, n)) < rng.uniform(0.05, 0.4)), 1)
    table = pairs + np.diag(worths(n, rng))
    return lambda sets: np.clip(
        0.2 + 0.6 / k * table[sets[:, :, None], sets[:, None, :]].sum(axis=(1, 2))[:, None], 0, 1
    )


KINDS = [coverage, facility, additive, saturating, cascade, synergy]
# A Gaussian's deviation is in units of the deviation between random sets. "Tiny" is low noise,
# with all rewards in a ten-thousandth of the bounds. "Heavy" is Student's t with 2 degrees of
# freedom, in the middle of wide bounds so that its tails are not cut.
NOISES = {"none": 0, "low": 0.3, "tiny": 0.3, "heavy": 0.3, "high": 1, "Bernoulli": 0}


class Task:
    def __init__(self, number, n=None, k=None):
        rng = np.random.default_rng([number, 2024])
        self.number, self.kind = number, KINDS[number % len(KINDS)]
        self.noise = list(NOISES)[number // len(KINDS) % len(NOISES)]
        self.n, self.k = n or int(rng.integers(10, 51)), k or int(rng.integers(2, 7))
        self.values = self.kind(self.n, self.k, rng)
        sample = rng.random((1000, self.n)).argsort(axis=1)[:, : self.k]
        means = self.mean(sample)
        self.random, self.deviation = means.mean(), means.std()
        self.best = max(map(self.climb, sample[means.argsort()[-5:]]))

    def mean(self, sets):
        return self.values(sets).mean(axis=1)

    def climb(self, arms):
        """Return the value at which no swap of one item helps."""
        value = 0
        while True:
            others = np.setdiff1d(np.arange(self.n), arms)
            sets = np.array([[*np.delete(arms, i), j] for i in range(self.k) for j in others])
            sets = np.vstack([arms, sets])
            means = self.mean(sets)
            if means.max() <= value + 1e-12:
                return value
            arms, value = sets[means.argmax()], means.max()

    def share(self, learner, horizon):
        """Return one run's regret in expected rewards, as a share of random play's."""
        rng, regret = np.random.default_rng([self.number, horizon]), 0

        def play(sets, repeats):
            nonlocal regret
            values = self.values(sets)
            regret += repeats * (self.best - values.mean(axis=1)).sum()
            rows = np.repeat(np.arange(len(sets)), repeats)
            rewards = values[rows, rng.integers(values.shape[1], size=len(rows))]
            if self.noise == "Bernoulli":
                return (rng.random(len(rows)) < rewards).astype(float)
            size = len(rows)
            noise = rng.standard_t(2, size) if self.noise == "heavy" else rng.normal(size=size)
            rewards += NOISES[self.noise] * self.deviation * noise
            return np.clip(
                0.3 + rewards / 1e4 if self.noise in ("tiny", "heavy") else rewards, 0, 1
            )

        seed = np.random.SeedSequence(self.number)
        runner.run(learner, runner.Problem(self.n, self.k, horizon), play, seed)
        return regret / horizon / (self.best - self.random)


def tpe(n, k, horizon, rng):
    """Optuna's default sampler, with a categorical parameter for each of the k places."""
    import optuna

    optuna.logging.set_verbosity(optuna.logging.ERROR)
    sampler = optuna.samplers.TPESampler(seed=int(rng.integers(2**32)))
    study = optuna.create_study(direction="maximize", sampler=sampler)
    for _ in range(horizon):
        trial = study.ask()
        arms = {trial.suggest_categorical(f"place {place}", range(n)) for place in range(k)}
        study.tell(trial, (yield lofa.Batch([arms])).item())
    return set(study.best_params.values())


def shares(tasks, horizons, names):
    """Return a row for each task and horizon, and a column for each learner."""
    learners = {name: tpe if name == "tpe" else resolve(name)[1] for name in names}
    return pd.DataFrame(
        {"T": horizon, "n": task.n, "reward": task.kind.__name__, "noise": task.noise}
        | {name: task.share(learner, horizon) for name, learner in learners.items()}
        for task, horizon in product(tasks, horizons)
    )


def show(runs, by):
    """Print mean shares, and frugal's over thompson's with a paired bootstrap 95% interval."""

    def summary(group):
        means = group.drop(columns=["T", "n", "reward", "noise"], errors="ignore").mean()
        draws = np.random.default_rng(0).integers(len(group), size=(2000, len(group)))
        ours, theirs = (
            group[name].to_numpy()[draws].mean(axis=1) for name in ("frugal", "thompson")
        )
        low, high = np.percentile(ours / theirs, [2.5, 97.5])
        return pd.Series(
            {**means, "ratio": means.frugal / means.thompson, "low": low, "high": high}
        )

    print(runs.groupby(by).apply(summary, include_groups=False).round(2).to_string(), end="\n\n")


def regret():
    runs = shares(map(Task, range(216)), [52, 365], ["frugal", "thompson", "lofa"])
    for by in (["T"], ["T", "noise"], ["T", "reward"]):
        show(runs, by)


def optuna():
    show(shares(map(Task, range(36)), [52, 365], ["frugal", "thompson", "lofa", "tpe"]), ["T"])


def sizes():
    # The first 30 tasks have every noise but Bernoulli. Cascades would take too long to draw.
    numbers = [number for number in range(30) if KINDS[number % len(KINDS)] is not cascade]
    tasks = (Task(number, n) for n, number in product([20, 100, 500], numbers))
    show(shares(tasks, [52, 365, 2000, 20_000], ["frugal", "thompson", "lofa"]), ["n", "T"])


def speed():
    """Time `ask` and `tell` in CPU time. Rewards of pure noise keep it trying new sets."""
    for n, k in [(30, 4), (100, 6), (100, 20), (1000, 6)]:
        rng, times = np.random.default_rng(0), []
        campaign = lofa.Campaign(range(n), "frugal", k=k, horizon=365)
        while not campaign.done:
            start = time.process_time()
            campaign.ask()
            campaign.tell(rng.random())
            times.append(1000 * (time.process_time() - start))
        print(f"n = {n}, k = {k}: {np.mean(times):.1f} ms a round, {max(times):.1f} ms at most")


if __name__ == "__main__":
    parts = {part.__name__: part for part in (regret, optuna, sizes, speed)}
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("part", choices=parts)
    parts[parser.parse_args().part]()
