"""Opens a CSV or Parquet file, with the columns that Cotejo's reader would find in it."""

import csv
import re
from dataclasses import dataclass, field
from typing import Any

from pyspark.sql import DataFrame, SparkSession, types
from pyspark.sql import functions as sql

from storage import File, FileError, address, files_of, literal

SEPARATORS = ",;\t|"
# What pandas calls a column that has no name.
STAND_IN = re.compile(r"Unnamed: \d+|__index_level_\d+__")
INDEX_ROWS_TRIED = 1000
# A zip or an xlsx, and an xls.
ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
# Where Java's name differs from the web's, or stands for fewer characters.
JAVA_ENCODINGS = {
    "Big5": "Big5-HKSCS",
    "EUC-KR": "x-windows-949",
    "GBK": "GB18030",
    "ISO-8859-8-I": "ISO-8859-8",
    "Shift_JIS": "windows-31j",
    "macintosh": "x-MacRoman",
    "x-mac-cyrillic": "x-MacCyrillic",
}


@dataclass
class Source:
    # Its columns are `at0`, `at1`, ..., so that no name from a file enters an expression.
    rows: DataFrame
    # They may be empty or repeated.
    names: list[str]
    # The place in the file of each of those columns, counted from 0.
    places: list[int] = field(default_factory=list)
    # The places of the index columns that were left out, counted from 1.
    index: list[int] = field(default_factory=list)
    # For each name whose column is not alike in every file, two files that differ in it.
    mismatched: dict[str, tuple[str, str]] = field(default_factory=dict)


def open_file(
    spark: SparkSession, path: str, separator: str | None, encoding: str | None
) -> Source:
    url = address(spark, path)
    files = files_of(spark, url)
    if not files:
        raise FileError("no_data", path)
    opening = files[0].opening(4)
    if opening in ARCHIVES:
        raise FileError("archive", path)
    if opening == b"PAR1":
        return without_index(open_parquet(spark, url, files))
    return without_index(open_csv(spark, url, files, separator, java_encoding(opening, encoding)))


def numbered(rows: DataFrame) -> DataFrame:
    return rows.toDF(*[f"at{at}" for at in range(len(rows.columns))])


def java_encoding(opening: bytes, given: str | None) -> str:
    """As in Cotejo's reader, a byte-order mark outranks the encoding that was given."""
    if opening.startswith(b"\xef\xbb\xbf"):
        return "UTF-8"
    if opening.startswith((b"\xff\xfe", b"\xfe\xff")):
        return "UTF-16"
    if given:
        return JAVA_ENCODINGS.get(given, given)
    zeros = [byte == 0 for byte in opening[:2]]
    return "UTF-8" if not any(zeros) else "UTF-16BE" if zeros[0] else "UTF-16LE"


def open_csv(
    spark: SparkSession, url: str, files: list[File], separator: str | None, encoding: str
) -> Source:
    """The header is read here, since Spark refuses or alters a missing or repeated name."""
    lines = files[0].lines(2, encoding)
    if not lines:
        raise FileError("no_data", files[0].name)
    delimiter = separator or max(SEPARATORS, key=re.sub(r'"[^"]*"', "", lines[0]).count)

    def cells(line: str) -> list[str]:
        start = [line[: csv.field_size_limit()]]
        return next(csv.reader(start, delimiter=delimiter, skipinitialspace=delimiter != " "))

    def comparable(line: str) -> list[str]:
        return [name.strip().lower() for name in cells(line)]

    for file in files[1:]:
        if any(comparable(line) != comparable(lines[0]) for line in file.lines(1, encoding)):
            raise FileError("headers_differ", f"{files[0].name}, {file.name}")
    names, first = cells(lines[0]), cells(lines[-1])
    # R's write.table numbers the rows without a cell for them in the header.
    if len(first) == len(names) + 1 and first[0] == "1":
        names.insert(0, "")
    texts = [types.StructField(f"at{at}", types.StringType()) for at in range(len(names))]
    rows = spark.read.csv(
        url,
        schema=types.StructType(texts),
        sep=delimiter,
        encoding=encoding,
        escape='"',
        header=True,
        ignoreLeadingWhiteSpace=True,
        mode="FAILFAST",
        # Otherwise Spark cuts a file into lines before decoding it.
        multiLine=encoding.startswith("UTF-16"),
    )
    # Folders named like `year=2024` add columns.
    return Source(numbered(rows), names + rows.columns[len(names) :])


def open_parquet(spark: SparkSession, url: str, files: list[File]) -> Source:
    """Spark would take one file's schema, and give null for a column that another file lacks."""
    # Each file's type for each of its columns. One file stands for all that have its schema.
    kinds: dict[str, dict[str, Any]] = {}
    columns: dict[str, types.StructField] = {}
    seen = set()
    for file in files:
        stored = file.parquet_schema()
        if (description := stored.toString()) in seen:
            continue
        seen.add(description)
        nanoseconds = {
            one.getName()
            for one in stored.getFields()
            if str(one.getLogicalTypeAnnotation()).startswith("TIMESTAMP(NANOS")
        }
        fields = spark.read.parquet(literal(file.name)).schema.fields
        kinds[file.name] = {one.name: (one.dataType, one.name in nanoseconds) for one in fields}
        columns |= {one.name: one for one in fields if one.name not in columns}

    rows = spark.read.schema(types.StructType([*columns.values()])).parquet(url)
    mismatched, selected = {}, []
    for at, name in enumerate(rows.columns):
        owner = next((file for file in kinds if name in kinds[file]), files[0].name)
        kind = kinds[owner].get(name)
        if other := next((file for file in kinds if kinds[file].get(name) != kind), None):
            mismatched[name] = (owner, other)
        # Spark reads times in nanoseconds only as whole numbers.
        is_time = kind is not None and kind[1]
        selected.append(sql.expr(f"timestamp_micros(at{at} div 1000)" if is_time else f"at{at}"))
    return Source(numbered(numbered(rows).select(*selected)), rows.columns, mismatched=mismatched)


def without_index(source: Source) -> Source:
    """An index has no name, stands at an edge, and has another value in each row."""
    names = ["" if STAND_IN.fullmatch(name) else name for name in source.names]

    def is_index(at: int) -> bool:
        if names[at].strip():
            return False
        # pandas stores the index of only some of the files that it writes.
        if source.names[at] in source.mismatched:
            return True
        cells = [row[0] for row in source.rows.select(f"at{at}").head(INDEX_ROWS_TRIED)]
        return None not in cells and len(set(map(str, cells))) == len(cells)

    places = range(len(names))
    index = [at for at in places if at in (places[0], places[-1]) and is_index(at)]
    kept = [at for at in places if at not in index]
    return Source(
        numbered(source.rows.select(*[f"at{at}" for at in kept])),
        [names[at] for at in kept],
        kept,
        [at + 1 for at in index],
        source.mismatched,
    )
