"""MLlib's conversions between arrays and vectors. PySpark's own wrappers would import pandas."""

from typing import Any

from pyspark import SparkContext
from pyspark.sql import Column


def _functions() -> Any:
    jvm: Any = SparkContext._jvm
    return jvm.org.apache.spark.ml.functions


def array_to_vector(array: Column) -> Column:
    return Column(_functions().array_to_vector(array._jc))


def vector_to_array(vector: Column) -> Column:
    return Column(_functions().vector_to_array(vector._jc, "float64"))
