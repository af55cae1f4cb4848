"""A running Spark and the rows that it holds. No step needs Python on the executors."""

import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pyspark import SparkConf
from pyspark.sql import DataFrame, SparkSession
from pyspark.sql import functions as sql

import files
import fitting
import opening
import preparing
from vectors import array_to_vector

Json = dict[str, Any]

# Well under the largest message that Spark sends to an executor.
PARTITION_BYTES = 16 << 20


class Session:
    # Each is set by an action that Cotejo sends before those that read it.
    sources: list[DataFrame]
    table: DataFrame
    train: DataFrame
    test: DataFrame
    fitted: fitting.Fitted

    def __init__(self, conf: dict[str, str]) -> None:
        settings = SparkConf().setAll(list(conf.items()))
        self.spark = SparkSession.builder.config(conf=settings).getOrCreate()
        # The JVM's objects have no types on this side.
        self.context: Any = self.spark.sparkContext
        # Start-up ends when an executor has done some work.
        self.spark.range(1).count()

    def actions(self) -> dict[str, Callable[..., Json]]:
        return {
            "status": self.status,
            "receive": self.receive,
            "open": self.open,
            "read": self.read,
            "classes": self.classes,
            "split": self.split,
            "encode": self.encode,
            "fit": self.fit,
            "score": self.score,
        }

    def is_running(self) -> bool:
        try:
            return not self.context._jsc.sc().isStopped()
        except Exception:
            return False

    def can_work(self) -> bool:
        core = self.context._jsc.sc()
        return bool(core.isLocal() or core.getExecutorMemoryStatus().size() > 1)

    def close(self, seconds: float) -> None:
        """The JVM shuts down in order when its stdin closes."""
        jvm = self.context._gateway.proc
        jvm.stdin.close()
        jvm.wait(seconds)

    def status(self) -> Json:
        core = self.context._jsc.sc()
        listed = core.statusStore().executorList(True)
        executors = [listed.apply(at) for at in range(listed.size())]
        return {
            "version": self.spark.version,
            "executors": [
                {"name": one.id(), "cores": one.totalCores(), "tasks": one.completedTasks()}
                for one in executors
                if core.isLocal() or one.id() != "driver"
            ],
        }

    def release(self) -> None:
        self.spark.catalog.clearCache()
        for rows in list(self.context._jsc.getPersistentRDDs().values()):
            rows.unpersist(False)

    def receive(self, path: str, features: int) -> Json:
        """Spreads a file that only this machine has. Each line is a label, then the features."""
        self.release()
        jvm, session = self.context._jvm, self.spark._jsparkSession
        lines = jvm.java.nio.file.Files.readAllLines(jvm.java.io.File(path).toPath())
        parts = max(self.context.defaultParallelism, Path(path).stat().st_size // PARTITION_BYTES)
        spread = self.context._jsc.parallelize(lines, parts).rdd()
        texts = session.createDataset(spread, jvm.org.apache.spark.sql.Encoders.STRING()).toDF()
        numbers = sql.split("value", ",").cast("array<double>").alias("numbers")
        rows = DataFrame(texts, self.spark).select(numbers)
        rows = rows.select(
            sql.col("numbers")[0].alias("label"),
            array_to_vector(sql.slice("numbers", 2, features)).alias("features"),
        )
        # Without the checkpoint every task would carry its lines again.
        self.train = rows.localCheckpoint().cache()
        return {"rows": self.train.count()}

    def open(self, paths: list[str], separator: str | None, encoding: str | None) -> Json:
        self.release()
        opened = [opening.open_file(self.spark, path, separator, encoding) for path in paths]
        self.sources = [source.rows for source in opened]
        headers = [
            {key: value for key, value in vars(source).items() if key != "rows"}
            for source in opened
        ]
        return {"headers": headers}

    def read(self, places: list[list[int]], spelling: Json, seed: int) -> Json:
        self.table, columns = files.read(self.sources, places, files.Spelling(**spelling), seed)
        return {"columns": columns}

    def classes(self, share: float) -> Json:
        return preparing.classes(self.table, share)

    def split(self, thresholds: list[tuple[str, float]], max_categories: int) -> Json:
        self.table = preparing.split(self.table, thresholds)
        return preparing.summarise(self.table, max_categories)

    def encode(self, rules: list[Json]) -> Json:
        self.train, self.test, summary = preparing.encode(self.table, rules)
        return summary

    def fit(self, **settings: Any) -> Json:
        clock = time.perf_counter()
        self.fitted = fitting.fit(self.train, **settings)
        seconds = time.perf_counter() - clock
        return self.fitted.export() | {"seconds": seconds}

    def score(self, with_auc: bool) -> Json:
        return fitting.score(self.fitted, self.test, with_auc)
