"""Prints scikit-learn's scores for the classical models' test: python3 scikit.py ../shared/data

Models that draw at random are averaged over several seeds.
"""

import re
import sys
import zipfile
from pathlib import Path
from typing import Any, Callable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from sklearn.compose import TransformedTargetRegressor
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.naive_bayes import GaussianNB
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier, MLPRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC
from sklearn.tree import DecisionTreeClassifier

Split = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def gestures(path: Path) -> Split:
    """htd on 200 ms windows every 100 ms; the last repetition tests."""
    rows = []
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if found := re.search(r"_(\d+)_(\d+)\.txt", name):
                w = sliding_window_view(np.loadtxt(archive.open(name), delimiter=","), 200, axis=0)[::100]
                d = np.diff(w)
                htd = [np.abs(w).mean(2), (w[..., 1:] * w[..., :-1] < 0).sum(2), (d[..., 1:] * d[..., :-1] <= 0).sum(2), np.abs(d).sum(2)]
                rows.append(np.hstack([np.tile([int(found[1]), int(found[2])], (len(w), 1)), *htd]))
    table = np.vstack(rows)
    last = table[:, 0] == table[:, 0].max()
    return table[~last, 2:], table[~last, 1], table[last, 2:], table[last, 1]


def knee(path: Path) -> Split:
    """logmav at the default lags on 250 ms windows every 50 ms; what follows the first 70% and a gap tests."""
    lines = [line.split() for line in path.read_text(errors="ignore").splitlines()]
    samples = np.array([line[:5] for line in lines if len(line) >= 5 and re.fullmatch(r"[-\d.e]+", line[0])], dtype=float)
    logmav = np.log(np.abs(sliding_window_view(samples[:, :4], 250, axis=0)[::50]).mean(2))
    index = np.arange(len(logmav))
    x, y = np.hstack([logmav[np.maximum(0, index - lag)] for lag in (0, 2, 5, 7, 10)]), samples[249::50, 4]
    cut = int(0.7 * len(samples))
    train, test = 50 * index + 250 <= cut, 50 * index >= cut + 500
    return x[train], y[train], x[test], y[test]


def report(name: str, splits: list[Split], make: Callable[[int], Any], seeds: int = 1, summary: Any = np.mean) -> None:
    scores = [make_pipeline(StandardScaler(), make(seed)).fit(*s[:2]).score(*s[2:]) for s in splits for seed in range(seeds)]
    print(f"{name}: {100 * summary(np.reshape(scores, (-1, seeds)).mean(1)):.2f}", flush=True)


data = Path(sys.argv[1])
hands = [gestures(path) for path in sorted(data.glob("3dc/*-train.zip"))]
report("lda", hands, lambda _: LinearDiscriminantAnalysis())
report("bayes", hands, lambda _: GaussianNB())
report("knn", hands, lambda _: KNeighborsClassifier())
report("svm-linear", hands, lambda _: SVC(kernel="linear"))
report("svm-rbf", hands, lambda _: SVC())
report("tree", hands, lambda seed: DecisionTreeClassifier(random_state=seed), 20)
report("forest", hands, lambda seed: RandomForestClassifier(random_state=seed), 3)
report("mlp", hands, lambda seed: MLPClassifier(random_state=seed), 3)
knees = [knee(path) for path in sorted(data.glob("knee/*pie.txt"))]
report("forest, angles", knees, lambda seed: RandomForestRegressor(max_features=7, min_samples_leaf=5, random_state=seed), 3)
report("mlp, angles", knees, lambda seed: TransformedTargetRegressor(MLPRegressor(random_state=seed), transformer=StandardScaler()), 20, np.median)
