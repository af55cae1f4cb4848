"""Opens a CSV or Parquet file, with the columns that Cotejo's reader would find in it."""

import csv
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from pyspark.sql import DataFrame, SparkSession, types
from pyspark.sql import functions as sql

SEPARATORS = ",;\t|"
# What pandas calls a column that has no name.
STAND_IN = re.compile(r"Unnamed: \d+|__index_level_\d+__")
INDEX_ROWS_TRIED = 1000


def open_file(
    spark: SparkSession, path: str, separator: str | None, encoding: str | None
) -> tuple[DataFrame, list[int]]:
    """The rows, and the places of the index columns that were left out, counted from 1."""
    if Path(path).exists():
        path = literal(Path(path).as_posix())
    lines = [row["value"] for row in spark.read.text(path).head(2)] or [""]
    if lines[0].startswith("PAR1"):
        rows = with_nanosecond_times(spark, spark.read.parquet(path))
    else:
        rows = open_csv(spark, path, lines, separator, encoding)
    return without_index(rows)


def literal(path: str) -> str:
    """Spark would take these characters of a real name for a pattern."""
    return re.sub(r"([\[\]{}*?])", r"\\\1", path)


def numbered(rows: DataFrame) -> DataFrame:
    """No name from a file may enter an expression."""
    return rows.toDF(*[f"at{at}" for at in range(len(rows.columns))])


def open_csv(
    spark: SparkSession, path: str, lines: list[str], separator: str | None, encoding: str | None
) -> DataFrame:
    separator = separator or max(SEPARATORS, key=re.sub(r'"[^"]*"', "", lines[0]).count)
    options: dict[str, Any] = {
        "sep": separator,
        "encoding": encoding,
        "escape": '"',
        "header": True,
        "ignoreLeadingWhiteSpace": True,
        "mode": "FAILFAST",
    }
    header, first = (
        next(csv.reader([line[: csv.field_size_limit()]], delimiter=separator), [])
        for line in (lines[0], lines[-1])
    )
    # R's write.table numbers the rows without a cell for them in the header.
    has_row_numbers = len(first) == len(header) + 1 and first[0] == "1"
    if not has_row_numbers and all(name.strip() for name in header):
        return spark.read.csv(path, enforceSchema=False, **options)

    # Spark's own check of each file's header fails on a missing name.
    rows = spark.read.csv(path, **options)
    check_headers(spark, rows.inputFiles())
    names = ["" if name == f"_c{at}" else name for at, name in enumerate(rows.columns)]
    if has_row_numbers:
        names.insert(0, "")
        texts = [types.StructField(f"at{at}", types.StringType()) for at in range(len(names))]
        rows = spark.read.csv(path, schema=types.StructType(texts), **options)
    return rows.toDF(*[name or f"Unnamed: {at}" for at, name in enumerate(names)])


def check_headers(spark: SparkSession, files: list[str]) -> None:
    if len(files) < 2:
        return
    firsts = [(file, spark.read.text(literal(unquote(file))).first()) for file in files]
    file_with = {first["value"]: file for file, first in firsts if first}
    if len(file_with) > 1:
        one, other, *_ = file_with.values()
        raise ValueError(f"the headers of {one} and {other} differ")


def with_nanosecond_times(spark: SparkSession, rows: DataFrame) -> DataFrame:
    """Spark reads such times only as whole numbers. The file's footer says which they are."""
    if not any(isinstance(field.dataType, types.LongType) for field in rows.schema.fields):
        return rows
    context: Any = spark.sparkContext
    apache = context._jvm.org.apache
    path = apache.hadoop.fs.Path(context._jvm.java.net.URI(rows.inputFiles()[0]))
    footer = apache.parquet.hadoop.ParquetFileReader.readFooter(
        context._jsc.hadoopConfiguration(), path
    )
    times = {
        field.getName()
        for field in footer.getFileMetaData().getSchema().getFields()
        if str(field.getLogicalTypeAnnotation()).startswith("TIMESTAMP(NANOS")
    }
    columns = [
        sql.expr(f"timestamp_micros(at{at} div 1000)") if name in times else sql.col(f"at{at}")
        for at, name in enumerate(rows.columns)
    ]
    return numbered(rows).select(*columns).toDF(*rows.columns)


def without_index(rows: DataFrame) -> tuple[DataFrame, list[int]]:
    """An index has no name, stands at an edge, and has another value in each row."""
    plain = numbered(rows)

    def is_index(at: int) -> bool:
        if not STAND_IN.fullmatch(rows.columns[at]):
            return False
        cells = [row[0] for row in plain.select(f"at{at}").head(INDEX_ROWS_TRIED)]
        return None not in cells and len(set(map(str, cells))) == len(cells)

    places = range(len(rows.columns))
    index = [at for at in places if at in (places[0], places[-1]) and is_index(at)]
    kept = [at for at in places if at not in index]
    names = [
        f"column_{at + 1}" if STAND_IN.fullmatch(rows.columns[at]) else rows.columns[at]
        for at in kept
    ]
    return plain.select(*[f"at{at}" for at in kept]).toDF(*names), [at + 1 for at in index]
