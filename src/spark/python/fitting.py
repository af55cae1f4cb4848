"""Fits MLlib's models, exports what they learned, and scores test rows with them."""

import time
from dataclasses import dataclass
from typing import Any

from pyspark.ml import classification as mllib
from pyspark.ml import regression
from pyspark.ml.evaluation import BinaryClassificationEvaluator
from pyspark.ml.feature import StandardScaler, StandardScalerModel
from pyspark.sql import DataFrame
from pyspark.sql import functions as sql

from vectors import vector_to_array

Json = dict[str, Any]

ESTIMATORS: dict[str, Any] = {
    "svm": mllib.LinearSVC,
    "tree": mllib.DecisionTreeClassifier,
    "logistic": mllib.LogisticRegression,
    "mlp": mllib.MultilayerPerceptronClassifier,
    "forest": mllib.RandomForestClassifier,
    "boosting": mllib.GBTClassifier,
}

REGRESSORS: dict[str, Any] = {
    "linear": regression.LinearRegression,
    "tree": regression.DecisionTreeRegressor,
    "forest": regression.RandomForestRegressor,
    "boosting": regression.GBTRegressor,
}


@dataclass
class Fitted:
    kind: str
    # Zero for a numeric target.
    classes: int
    scaler: StandardScalerModel | None
    # One, or an SVM for each class against the rest.
    models: list[Any]

    def export(self) -> Json:
        scaler = self.scaler and {
            "means": self.scaler.mean.toArray().tolist(),
            "deviations": self.scaler.std.toArray().tolist(),
        }
        return {"scaler": scaler, "learned": {self.kind: self.learned()}, "curves": self.curves()}

    def learned(self) -> list[Any]:
        first = self.models[0]
        if self.kind == "svm":
            return [[*one.coefficients.toArray().tolist(), one.intercept] for one in self.models]
        if self.kind == "logistic":
            rows = first.coefficientMatrix.toArray().tolist()
            intercepts = first.interceptVector.toArray().tolist()
            return [[*row, intercept] for row, intercept in zip(rows, intercepts, strict=True)]
        if self.kind == "linear":
            return [*first.coefficients.toArray().tolist(), first.intercept]
        if self.kind == "mlp":
            return list(first.weights.toArray().tolist())
        if self.kind == "forest":
            factor = None if self.classes else 1.0
            return [branch(tree._java_obj.rootNode(), factor) for tree in first.trees]
        if self.kind == "boosting":
            # MLlib's margin is half the log-odds.
            unit = 2 if self.classes else 1
            trees = zip(first.trees, first.treeWeights, strict=True)
            return [branch(tree._java_obj.rootNode(), unit * weight) for tree, weight in trees]
        nodes: list[Json] = []
        add_node(first._java_obj.rootNode(), nodes, self.classes)
        return nodes

    def curves(self) -> list[list[float]]:
        if self.kind in REGRESSORS:
            return []
        summaries = [
            one.summary if self.kind == "logistic" else one.summary() for one in self.models
        ]
        return [list(summary.objectiveHistory) for summary in summaries]

    def predict(self, rows: DataFrame) -> DataFrame:
        """Each row's `label`, `prediction`, and `scores` with one for each class."""
        rows = scaled(rows, self.scaler)
        if len(self.models) == 1:
            scores = sql.col("rawPrediction" if self.kind == "svm" else "probability")
            scored: DataFrame = self.models[0].transform(rows)
            return scored.select("label", "prediction", vector_to_array(scores).alias("scores"))
        margins = []
        for at, model in enumerate(self.models):
            rows = model.setRawPredictionCol(f"raw{at}").setPredictionCol("").transform(rows)
            margins.append(vector_to_array(sql.col(f"raw{at}"))[1])
        rows = rows.select("label", sql.array(*margins).alias("scores"))
        return rows.withColumn(
            "prediction", sql.expr("array_position(scores, array_max(scores)) - 1")
        )


def add_node(node: Any, nodes: list[Json], classes: int) -> int:
    """Adds the node and then its children, and returns its position."""
    at, counts = len(nodes), node.impurityStats()
    weights = list(counts.stats()) if classes else [counts.rawCount() * node.prediction()]
    nodes.append({"rows": counts.rawCount(), "weights": weights})
    if node.numDescendants() > 0:
        nodes[at]["question"] = {
            "feature": node.split().featureIndex(),
            "threshold": node.split().threshold(),
            "yes": add_node(node.leftChild(), nodes, classes),
            "no": add_node(node.rightChild(), nodes, classes),
        }
    return at


def branch(node: Any, factor: float | None) -> Json:
    """An ensemble's tree. A leaf holds its value times `factor`, or else its classes' weights."""
    if node.numDescendants() == 0:
        if factor is None:
            return {"leaf": list(node.impurityStats().stats())}
        return {"leaf": [factor * node.prediction()]}
    split = node.split()
    question = {
        "feature": split.featureIndex(),
        "threshold": split.threshold(),
        "gain": node.gain() * node.impurityStats().count(),
        "branches": [branch(node.leftChild(), factor), branch(node.rightChild(), factor)],
    }
    return {"question": question}


def scaled(rows: DataFrame, scaler: StandardScalerModel | None) -> DataFrame:
    if scaler is None:
        return rows
    return scaler.transform(rows).select("label", sql.col("scaled").alias("features"))


def fit(
    rows: DataFrame, kind: str, params: Json, classes: int, weights: list[float] | None, scale: bool
) -> Fitted:
    standardise = StandardScaler(withMean=True, inputCol="features", outputCol="scaled")
    scaler = standardise.fit(rows) if scale else None
    rows = scaled(rows, scaler)
    if weights is not None:
        by_class = sql.array(*map(sql.lit, weights))
        rows = rows.withColumn("weight", by_class[sql.col("label").cast("int")])
        params = params | {"weightCol": "weight"}
    problems = [rows]
    if kind == "svm" and classes > 2:
        sides = [(sql.col("label") == one).cast("double") for one in range(classes)]
        problems = [rows.withColumn("label", side) for side in sides]
    estimator = (ESTIMATORS if classes else REGRESSORS)[kind]
    return Fitted(kind, classes, scaler, [estimator(**params).fit(one) for one in problems])


def score(fitted: Fitted, rows: DataFrame, with_auc: bool) -> Json:
    clock = time.perf_counter()
    predictions = fitted.predict(rows)
    confusion = [[0] * fitted.classes for _ in range(fitted.classes)]
    for label, prediction, count in predictions.groupBy("label", "prediction").count().collect():
        confusion[int(label)][int(prediction)] = count
    seconds = time.perf_counter() - clock
    present = [one for one, counts in enumerate(confusion) if sum(counts) > 0]
    auc = None
    if with_auc and len(present) > 1:
        ranked = [1] if fitted.classes == 2 else present
        auc = sum(area_under_roc(predictions, one) for one in ranked) / len(ranked)
    return {"confusion": confusion, "auc": auc, "seconds": seconds}


def area_under_roc(predictions: DataFrame, positive: int) -> float:
    pairs = predictions.select(
        (sql.col("label") == positive).cast("double").alias("label"),
        sql.col("scores")[positive].alias("rawPrediction"),
    )
    # With no bins the area is exact.
    return float(BinaryClassificationEvaluator(numBins=0).evaluate(pairs))
