"""Gives each column of an opened file the type that Cotejo's reader would.

Columns are renamed `c0`, `c1`, ..., so that no name from a file ever enters an expression.
"""

import re
from dataclasses import dataclass
from functools import reduce
from typing import Any

from pyspark.sql import Column, DataFrame, types
from pyspark.sql import functions as sql

Json = dict[str, Any]

SECONDS_PER_DAY = 86_400
PATTERNS = {
    "integer": r"^[+-]?\d+$",
    "number": r"^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$",
    "boolean": r"^(?i)(true|false|verdadero|falso)$",
    "date": r"^\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?)?$",
}
# Numbers and dates in any convention, such as 1.250,5 or 31/12/2024.
NUMBER_OR_DATE = r"^[+-]?\d[\d.,/: -]*$"
# Beside EU or MX, NA is North America or Namibia.
CODES = r"^(?!YES$)[A-Z]{2,5}$"
MOSTLY = 0.9
TYPED: list[tuple[Any, str]] = [
    (types.IntegralType, "integer"),
    (types.NumericType, "number"),
    (types.BooleanType, "boolean"),
    ((types.DateType, types.TimestampType, types.TimestampNTZType), "date"),
    (types.StringType, "text"),
]


@dataclass
class Spelling:
    # The user's own words.
    missing: list[str]
    always_missing: list[str]
    # In lower case. These can be labels, so they are missing only among numbers and dates.
    missing_among_values: list[str]
    decimal_comma: bool
    # The columns to keep as they are written.
    verbatim: list[int]


class Parser:
    """Parses one column, and makes its missing values null."""

    def __init__(self, at: int, stored: types.DataType, spelling: Spelling) -> None:
        self.name = f"c{at}"
        self.kind = next((kind for base, kind in TYPED if isinstance(stored, base)), "nested")
        verbatim = at in spelling.verbatim
        self.needs_parsing = self.kind == "text" and not verbatim
        cell = sql.col(self.name)
        word = sql.trim(cell.cast("string"))
        absent = word.isin(["", *spelling.missing, *([] if verbatim else spelling.always_missing)])
        self.word = sql.when(~absent, word)
        self.value = sql.when(~absent, cell)
        if verbatim:
            self.kind = "text"
        elif self.kind in ("integer", "number"):
            # Stored numbers need no trip through text.
            sentinels = [float(s) for s in spelling.missing if re.match(PATTERNS["number"], s)]
            self.value = sql.when(~cell.cast("double").isin([float("nan"), *sentinels]), cell)
        if self.needs_parsing:
            self.value = sql.when(~sql.lower(word).isin(spelling.missing_among_values), self.word)
            if spelling.decimal_comma:
                is_number = word.rlike(r"^[+-]?(\d{1,3}(\.\d{3})+|\d*)(,\d+)?$")
                is_foreign = word.rlike(PATTERNS["number"])
                swapped = sql.translate(self.value, ",.", ".")
                self.value = (
                    sql.when(is_number, swapped)
                    .when(is_foreign, sql.translate(self.value, ".", ","))
                    .otherwise(self.value)
                )

    def type_counts(self) -> Column:
        value = self.value.cast("string")
        fits = {kind: value.rlike(pattern) for kind, pattern in PATTERNS.items()}
        return sql.struct(
            sql.count(value).alias("present"),
            *[sql.count_if(fit).alias(kind) for kind, fit in fits.items()],
            sql.count_if(value.rlike(NUMBER_OR_DATE)).alias("number_or_date"),
            sql.count_if(value.rlike(CODES)).alias("codes"),
            sql.min(sql.when(~fits["number"] & ~fits["date"], self.word)).alias("unparsed"),
            sql.min(self.word).alias("any"),
        ).alias(self.name)

    def infer_kind(self, counts: Json) -> str | None:
        """Sets the kind. Returns a cell that keeps the column from being numbers or dates."""
        present = counts["present"]
        self.kind = next((kind for kind in PATTERNS if counts[kind] == present), "text")
        if counts["codes"] < present:
            self.word = sql.when(self.word != "NA", self.word)
        number_or_date = max(counts["number_or_date"], counts["number"], counts["date"])
        if self.kind == "text" and number_or_date >= MOSTLY * present:
            return str(counts["unparsed"] or counts["any"])
        return None

    def typed(self) -> Column:
        """As a feature: text, or a number."""
        if self.kind == "text":
            return self.word
        if self.kind == "boolean":
            return sql.lower(self.value.cast("string")).isin("true", "verdadero").cast("double")
        if self.kind == "date":
            return self.value.cast("timestamp").cast("double") / SECONDS_PER_DAY
        return self.value.cast("double")

    def label(self) -> Column:
        if self.kind == "boolean":
            return self.typed().cast("boolean").cast("string")
        return self.word if self.kind == "date" else self.typed().cast("string")


def read(
    sources: list[DataFrame], places: list[list[int]], spelling: Spelling, seed: int
) -> tuple[DataFrame, list[Json]]:
    """The chosen columns, target first, with a `random` number that decides each row's split."""
    parts = []
    for number, (source, chosen) in enumerate(zip(sources, places, strict=True)):
        picked = [sql.col(f"at{place}").alias(f"c{at}") for at, place in enumerate(chosen)]
        # A test file's rows get a number above every threshold.
        random = (sql.rand(seed) + 2 * number).alias("random")
        parts.append(source.select(*picked, random))
    rows = reduce(DataFrame.union, parts)
    fields = [Parser(at, one.dataType, spelling) for at, one in enumerate(rows.schema.fields[:-1])]
    to_parse = [field for field in fields if field.needs_parsing]
    unparsed = {}
    if to_parse:
        counts = rows.agg(*[field.type_counts() for field in to_parse]).collect()[0].asDict(True)
        unparsed = {field.name: field.infer_kind(counts[field.name]) for field in to_parse}
    columns = [{"kind": field.kind, "unparsed": unparsed.get(field.name)} for field in fields]
    if any(field.kind == "nested" for field in fields):
        return rows, columns
    target, *features = fields
    typed = [field.typed().alias(field.name) for field in features]
    return rows.select(target.label().alias("target"), "random", *typed).cache(), columns
