"""The other side of `cargo bench`: scikit-learn, LightGBM and pandas.

Reads one JSON request on each line, and answers with one.
"""

import json
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import combinations, groupby
from pathlib import Path
from typing import Any

import lightgbm
import numpy as np
import pandas as pd
import sklearn
from numpy.typing import NDArray
from sklearn import datasets, metrics
from sklearn.compose import make_column_selector, make_column_transformer
from sklearn.ensemble import RandomForestClassifier, RandomForestRegressor
from sklearn.linear_model import LogisticRegression, SGDClassifier
from sklearn.model_selection import train_test_split
from sklearn.multiclass import OneVsOneClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import OneHotEncoder, StandardScaler
from sklearn.svm import LinearSVC
from sklearn.tree import DecisionTreeClassifier
from threadpoolctl import threadpool_limits

from cotejo_report.kernel import started_kernel

Json = dict[str, Any]
Matrix = NDArray[Any]
Maker = Callable[[], Any]
Ladder = list[tuple[str, Maker]]

# A search gives up on a solver once one fit takes this long.
PATIENCE_SECONDS = 4.0
CELL_SECONDS = 120


@dataclass
class Rows:
    features: Matrix
    labels: Matrix
    # The same column, for a numeric target.
    values: Matrix

    @staticmethod
    def read(path: str, width: int) -> "Rows":
        table = np.fromfile(path).reshape(-1, width + 1)
        values = table[:, -1].copy()
        return Rows(np.ascontiguousarray(table[:, :-1]), values.astype(int), values)


@dataclass
class Fit:
    model: Any
    seconds: float
    scale: Callable[[Matrix], Matrix]


class CountingMlp(MLPClassifier):  # type: ignore[misc]
    """Counts its gradient passes."""

    passes = 0

    def _loss_grad_lbfgs(self, *arguments: Any) -> Any:
        self.passes += 1
        return super()._loss_grad_lbfgs(*arguments)


class OneLightGbmTree:
    """One tree on squared error, which splits two classes exactly as Gini does."""

    def __init__(self, depth: int, bins: int, threads: int) -> None:
        self.settings = {
            "objective": "l2",
            "learning_rate": 1,
            "max_depth": depth,
            "num_leaves": 2**depth,
            "max_bin": bins,
            "min_data_in_leaf": 1,
            "bin_construct_sample_cnt": 10_000,
            "force_col_wise": True,
            "num_threads": threads,
            "verbose": -1,
        }

    def fit(self, features: Matrix, labels: Matrix) -> "OneLightGbmTree":
        rows = lightgbm.Dataset(features, labels, params=self.settings)
        self.booster = lightgbm.train(self.settings, rows, num_boost_round=1)
        return self

    def predict(self, features: Matrix) -> Matrix:
        return np.asarray(self.booster.predict(features)) > 0.5


def fit(make: Maker, rows: Rows, dtype: type | None) -> Fit:
    """Times a fit. With a `dtype` that includes standardising, as Cotejo's does."""
    start = time.perf_counter()
    if dtype is None:
        model = make().fit(rows.features, rows.labels)
        return Fit(model, time.perf_counter() - start, lambda features: features)
    mean = rows.features.mean(axis=0)
    centred = rows.features - mean
    deviation = np.sqrt(np.einsum("ij,ij->j", centred, centred) / (len(centred) - 1))
    deviation[deviation == 0] = 1
    centred /= deviation
    model = make().fit(centred.astype(dtype, copy=False), rows.labels)
    seconds = time.perf_counter() - start
    return Fit(model, seconds, lambda features: (features - mean) / deviation)


def linear_objective(model: Any, features: Matrix, labels: Matrix, kind: str, reg: float) -> float:
    weights = model.coef_.astype(float)
    scores = features @ weights.T + model.intercept_
    if len(weights) > 1:
        losses = np.logaddexp.reduce(scores, axis=1) - scores[np.arange(len(labels)), labels]
    else:
        margins = np.where(labels == labels.max(), scores[:, 0], -scores[:, 0])
        losses = np.maximum(0, 1 - margins) if kind == "svm" else np.logaddexp(0, -margins)
    return float(losses.mean() + reg / 2 * (weights**2).sum())


def objective(fitted: Fit, rows: Rows, kind: str, reg: float) -> float:
    features = fitted.scale(rows.features)
    if not isinstance(fitted.model, OneVsOneClassifier):
        return linear_objective(fitted.model, features, rows.labels, kind, reg)
    pairs = (np.isin(rows.labels, pair) for pair in combinations(fitted.model.classes_, 2))
    return sum(
        linear_objective(model, features[chosen], rows.labels[chosen], kind, reg)
        for model, chosen in zip(fitted.model.estimators_, pairs, strict=True)
    )


def ladders(kind: str, reg: float, labels: Matrix) -> Iterator[Ladder]:
    """Each solver of the objective, at ever tighter tolerances."""
    classes = labels.max() + 1
    paired = kind == "svm" and classes > 2
    # The ten classes are equal in size.
    rows = 2 * len(labels) / classes if paired else len(labels)
    cost = 1 / (reg * rows) if reg else np.inf
    tolerances = [10.0**-power for power in range(7)]

    def ladder(name: str, make: Callable[..., Any]) -> Ladder:
        def model(tol: float) -> Any:
            return OneVsOneClassifier(make(tol=tol)) if paired else make(tol=tol)

        return [(f"{name}, tol {tol:g}", partial(model, tol)) for tol in tolerances]

    if kind == "logistic":
        for solver in ("newton-cholesky", "lbfgs", "newton-cg"):
            make = partial(LogisticRegression, C=cost, solver=solver, max_iter=2000)
            yield ladder(solver, make)
        return
    # liblinear penalises the intercept, and less so the more it is scaled.
    for scaling in (1, 3, 10, 30):
        make = partial(LinearSVC, C=cost, loss="hinge", intercept_scaling=scaling, random_state=0)
        yield ladder(f"liblinear, intercept_scaling {scaling}", make)[:5]
    yield ladder("SGD", partial(SGDClassifier, alpha=reg, random_state=0))[2:]


def default_models() -> dict[str, Maker]:
    return {
        "svm": LinearSVC,
        "tree": partial(DecisionTreeClassifier, random_state=0),
        "logistic": LogisticRegression,
        "mlp": partial(MLPClassifier, random_state=0),
    }


def with_codes(features: Matrix, names: list[str]) -> tuple[Matrix, list[int]]:
    """Turns each one-hot column back into one column of codes, and says which those are."""
    columns, coded, start = [], [], 0
    for at, (_, own) in enumerate(groupby(names, lambda name: name.split("=")[0])):
        block = features[:, start : start + len(list(own))]
        start += block.shape[1]
        columns.append(block[:, 0] if block.shape[1] == 1 else block.argmax(axis=1))
        if block.shape[1] > 1:
            coded.append(at)
    return np.column_stack(columns), coded


class Peers:
    """Each public method answers the request of its name."""

    train: Rows
    test: Rows
    chosen: tuple[Maker, type | None]

    def versions(self) -> Json:
        modules = (sklearn, lightgbm, pd, np)
        return {"text": ", ".join(f"{m.__name__} {m.__version__}" for m in modules)}

    def rows(self, train: str, test: str, width: int) -> Json:
        self.train, self.test = Rows.read(train, width), Rows.read(test, width)
        return {}

    def linear(self, kind: str, reg: float, goal: float) -> Json:
        """Chooses the fastest solver that reaches `goal`.

        If none does, it takes the fastest within 1% of the goal, or else the closest.
        """
        tried = []
        for ladder in ladders(kind, reg, self.train.labels):
            for name, make in ladder:
                fitted = fit(make, self.train, np.float64)
                value = objective(fitted, self.train, kind, reg)
                seconds = fitted.seconds
                if value <= goal and seconds < PATIENCE_SECONDS:
                    seconds = min(seconds, fit(make, self.train, np.float64).seconds)
                rank = 0 if value <= goal else 1 if value <= 1.01 * goal else 2
                tried.append(((rank, value if rank == 2 else seconds), name, make, value))
                if value <= goal or seconds > PATIENCE_SECONDS:
                    break
        _, name, make, value = min(tried, key=lambda attempt: attempt[0])
        self.chosen = (make, np.float64)
        return {"name": name, "objective": value}

    def tree(self, depth: int) -> Json:
        self.chosen = (partial(DecisionTreeClassifier, max_depth=depth), None)
        return {"name": "DecisionTreeClassifier"}

    def lightgbm(self, depth: int, bins: int, threads: int) -> Json:
        self.chosen = (partial(OneLightGbmTree, depth, bins, threads), None)
        return {"name": "LightGBM, one tree"}

    def mlp(self, hidden: list[int], passes: int) -> Json:
        """Single precision, which is the faster, stopped after as many passes."""
        make = partial(
            CountingMlp,
            hidden,
            activation="logistic",
            solver="lbfgs",
            alpha=0,
            tol=0,
            max_iter=10 * passes,
            max_fun=passes - 1,
            random_state=0,
        )
        self.chosen = (make, np.float32)
        return {"name": "MLPClassifier, lbfgs, float32"}

    def ensemble(self, kind: str, features: list[str], threads: int) -> Json:
        """LightGBM is timed on one-hot features and on categories, and the faster fit counts."""

        def timed(model: Any, train: Matrix, test: Matrix, **options: Any) -> Json:
            start = time.perf_counter()
            model.fit(train, self.train.labels, **options)
            fitted = time.perf_counter()
            scores = model.predict_proba(test)[:, 1]
            scoring = time.perf_counter() - fitted
            auc = metrics.roc_auc_score(self.test.labels, scores)
            return {"seconds": fitted - start, "scoring": scoring, "auc": auc}

        one_hot = self.train.features, self.test.features
        if kind == "forest":
            return timed(RandomForestClassifier(n_jobs=threads, random_state=0), *one_hot)
        make = partial(lightgbm.LGBMClassifier, n_jobs=threads, verbose=-1)
        (train, coded), (test, _) = (with_codes(rows, features) for rows in one_hot)
        both = timed(make(), *one_hot), timed(make(), train, test, categorical_feature=coded)
        # Idle OpenMP threads spin for a while, and must not eat into the other side's turn.
        time.sleep(0.25)
        return min(both, key=lambda answer: float(answer["seconds"]))

    def regressor(self, kind: str, features: list[str], threads: int) -> Json:
        """As `ensemble`, for a numeric target."""

        def timed(model: Any, train: Matrix, test: Matrix, **options: Any) -> Json:
            start = time.perf_counter()
            model.fit(train, self.train.values, **options)
            seconds = time.perf_counter() - start
            error = metrics.root_mean_squared_error(self.test.values, model.predict(test))
            return {"seconds": seconds, "rmse": error}

        one_hot = self.train.features, self.test.features
        if kind == "forest":
            return timed(RandomForestRegressor(n_jobs=threads, random_state=0), *one_hot)
        make = partial(lightgbm.LGBMRegressor, n_jobs=threads, verbose=-1)
        (train, coded), (test, _) = (with_codes(rows, features) for rows in one_hot)
        both = timed(make(), *one_hot), timed(make(), train, test, categorical_feature=coded)
        return {key: min(answer[key] for answer in both) for key in ("seconds", "rmse")}

    def contributions(self, rows: int, threads: int) -> Json:
        """Only the contributions are timed, on rows that are encoded already."""
        model = lightgbm.LGBMClassifier(n_jobs=threads, verbose=-1)
        model.fit(self.train.features, self.train.labels)
        features = np.resize(self.test.features, (rows, self.test.features.shape[1]))
        start = time.perf_counter()
        model.predict(features, pred_contrib=True)
        return {"seconds": time.perf_counter() - start}

    def default(self, kind: str) -> Json:
        self.chosen = (default_models()[kind], np.float64)
        return self.run()

    def threads(self, most: int) -> Json:
        """Keeps to one BLAS thread where that is the faster for the chosen solver."""

        def seconds(threads: int) -> float:
            threadpool_limits(threads, "blas")
            first = float(self.run()["seconds"])
            return first if first > 0.5 else min(first, self.run()["seconds"])

        threadpool_limits(min((1, most), key=seconds), "blas")
        return {}

    def run(self) -> Json:
        fitted = fit(self.chosen[0], self.train, self.chosen[1])
        answers = fitted.model.predict(fitted.scale(self.test.features))
        return {
            "seconds": fitted.seconds,
            "accuracy": float((answers == self.test.labels).mean()),
            "passes": getattr(fitted.model, "passes", None),
        }

    def kernel(self, cell: str) -> Json:
        """Runs a cell whose value prints as JSON."""
        with started_kernel(Path.cwd(), {}) as kernel:
            kernel.run("use cotejo::prelude::*;", CELL_SECONDS)
            return {"value": json.loads(kernel.run(cell, CELL_SECONDS).plain_text())}

    def bundled(self, name: str, path: str) -> Json:
        """Writes a data set that scikit-learn ships as CSV, with the target last."""
        getattr(datasets, f"load_{name}")(as_frame=True).frame.to_csv(path, index=False)
        return {}

    def file(self, path: str, kinds: list[str]) -> Json:
        """Reads, encodes, splits, fits and scores, all with the default settings."""
        start = time.perf_counter()
        table = pd.read_csv(path)
        labels = table.pop("y") == "yes"
        train, test, known, truth = train_test_split(
            table, labels, train_size=0.7, stratify=labels, random_state=0
        )
        encoder = make_column_transformer(
            (StandardScaler(), make_column_selector(dtype_include="number")),
            remainder=OneHotEncoder(handle_unknown="ignore", sparse_output=False),
        )
        train, test = encoder.fit_transform(train), encoder.transform(test)
        accuracies = []
        for kind in kinds:
            answers = default_models()[kind]().fit(train, known).predict(test)
            accuracies.append(metrics.accuracy_score(truth, answers))
        return {"seconds": time.perf_counter() - start, "accuracy": max(accuracies)}


def main() -> None:
    warnings.simplefilter("ignore")
    peers = Peers()
    for line in sys.stdin:
        request = json.loads(line)
        print(json.dumps(getattr(peers, request.pop("do"))(**request)), flush=True)


if __name__ == "__main__":
    main()
