"""Splits a table, measures its training rows, and applies the rules that Cotejo makes from that."""

from typing import Any

from pyspark.ml.stat import Summarizer
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

from vectors import array_to_vector

Json = dict[str, Any]

# More than Cotejo accepts, so that it can tell a target with too many.
MAX_LABELS = 1_000


def lookup(keys: list[str], values: list[Any], word: Column) -> Column:
    """The value for a word, whatever its case; null for a word that is not among `keys`."""
    pairs = [(sql.lower(sql.lit(key)), sql.lit(one)) for key, one in zip(keys, values, strict=True)]
    return sql.create_map(*[part for pair in pairs for part in pair])[sql.lower(word)]


def classes(table: DataFrame, share: float) -> Json:
    """Each label's rows, and the `share` quantile of their random numbers."""
    distinct = table.agg(sql.approx_count_distinct("target")).collect()[0][0]
    if distinct > MAX_LABELS:
        return {"distinct": distinct, "labels": []}
    own_random = sql.when(sql.col("random") < 1, sql.col("random"))
    labels = table.groupBy(sql.lower("target").alias("key")).agg(
        sql.mode("target").alias("name"),
        sql.count(own_random).alias("rows"),
        sql.count("*").alias("with_test_rows"),
        sql.percentile_approx(own_random, share).alias("threshold"),
    )
    return {"distinct": distinct, "labels": [label.asDict() for label in labels.collect()]}


def split(table: DataFrame, thresholds: list[tuple[str, float]]) -> DataFrame:
    """Drops the rows with no target, and adds `label` and `is_train`. Classes come in order."""
    by_class, target = dict(thresholds), sql.col("target")
    label = lookup([*by_class], list(range(len(by_class))), target).cast("double")
    is_train = sql.col("random") <= lookup([*by_class], [*by_class.values()], target)
    return table.where(target.isNotNull()).withColumns({"label": label, "is_train": is_train})


def summarise(table: DataFrame, max_categories: int) -> Json:
    """What the training rows hold in each feature column."""
    rows = table.where("is_train")
    kinds = {name: kind for name, kind in table.dtypes if name.startswith("c")}
    numbers = [name for name, kind in kinds.items() if kind == "double"]
    texts = [name for name in kinds if name not in numbers]
    found = summarise_numbers(rows, numbers) | summarise_texts(rows, texts, max_categories)
    return {"columns": [found[name] for name in kinds]}


def time_part(days: Column, part: str) -> Column:
    """The `hour`, the `weekday` from Monday as 1, or the `month`, of days since 1970."""
    hours = sql.floor((days * 86_400 + 1e-4) / 3_600)
    if part == "month":
        day = sql.date_from_unix_date(sql.floor(hours / 24).cast("int"))
        return sql.month(day).cast("double")
    found = sql.pmod(hours, 24) if part == "hour" else sql.pmod(sql.floor(hours / 24) + 3, 7) + 1
    return found.cast("double")


def summarise_numbers(rows: DataFrame, names: list[str]) -> dict[str, Json]:
    if not names:
        return {}
    # One row for each cell keeps the plan small however many columns there are.
    cells = rows.select(sql.posexplode(sql.array(*names)).alias("at", "value"))
    value = sql.when(sql.abs("value") < float("inf"), sql.col("value"))
    # Any number may be here, and only a moderate one can be a date.
    days = sql.when(sql.abs(value) < 1e9, value)
    hour, weekday, month = (time_part(days, part) for part in ("hour", "weekday", "month"))
    measures = cells.groupBy("at").agg(
        sql.count(value).alias("present"),
        sql.count_if(sql.col("value").isNull()).alias("missing"),
        (sql.count("value") - sql.count(value)).alias("infinite"),
        sql.coalesce(sql.min(value), sql.lit(0.0)).alias("low"),
        sql.coalesce(sql.max(value), sql.lit(0.0)).alias("high"),
        sql.coalesce(sql.percentile_approx(value, 0.5), sql.lit(0.0)).alias("median"),
        sql.approx_count_distinct(value, 0.02).alias("distinct"),
        (~sql.min(hour).eqNullSafe(sql.max(hour))).alias("hours"),
        (~sql.min(weekday).eqNullSafe(sql.max(weekday))).alias("weekdays"),
        (~sql.min(month).eqNullSafe(sql.max(month))).alias("months"),
    )
    return {names[row["at"]]: {"numbers": row.asDict()} for row in measures.collect()}


def summarise_texts(rows: DataFrame, names: list[str], max_categories: int) -> dict[str, Json]:
    if not names:
        return {}
    cells = rows.select(sql.posexplode(sql.array(*names)).alias("at", "word")).dropna()
    groups = cells.groupBy("at", sql.lower("word").alias("key"))
    words = groups.agg(sql.mode("word").alias("name"), sql.count("*").alias("rows")).cache()
    found: list[Json] = [{"present": 0, "distinct": 0, "categories": []} for _ in names]
    for at, present, distinct in words.groupBy("at").agg(sql.sum("rows"), sql.count("*")).collect():
        found[at] |= {"present": present, "distinct": distinct}
    few = [at for at, one in enumerate(found) if one["distinct"] <= max_categories]
    for word in words.where(sql.col("at").isin(few)).orderBy("key").collect():
        found[word["at"]]["categories"].append((word["name"], word["rows"]))
    words.unpersist()
    total = rows.count()
    found = [one | {"missing": total - one["present"]} for one in found]
    return {name: {"text": one} for name, one in zip(names, found, strict=True)}


def encoded(cell: Column, rule: Json) -> tuple[Column, Column]:
    """The column's features as an array, and its word where that is an unseen category."""
    if "number" in rule:
        filled = sql.coalesce(cell, sql.lit(float(rule["number"]["fill"])))
        indicator = [cell.isNull().cast("double")] if rule["number"]["marked"] else []
        parts = [time_part(filled, part) for part in rule["number"].get("parts", [])]
        return sql.array(filled, *indicator, *parts), sql.lit(None).cast("string")
    if "flag" in rule:
        is_set = cell.eqNullSafe(float(rule["flag"]["value"]))
        return sql.array(is_set.cast("double")), sql.when(~is_set, cell.cast("string"))
    categories, fill = rule["one_hot"]["categories"], rule["one_hot"]["fill"]
    known = len(categories)
    # With no fill, missing values are one more category.
    count, missing_at = (known + 1, known) if fill is None else (known, fill)
    at = sql.when(cell.isNull(), missing_at).otherwise(lookup(categories, list(range(known)), cell))
    zero, one = sql.lit(0.0), sql.array(sql.lit(1.0))
    hot = sql.concat(sql.array_repeat(zero, at), one, sql.array_repeat(zero, count - 1 - at))
    features = sql.when(at.isNull(), sql.array_repeat(zero, count)).otherwise(hot)
    return sql.slice(features, known, 1) if count == 2 else features, sql.when(at.isNull(), cell)


def encode(table: DataFrame, rules: list[Json]) -> tuple[DataFrame, DataFrame, Json]:
    """The training and the test rows as `label` and `features`, and a summary of their encoding."""
    cells = [sql.col(f"c{rule['column']}") for rule in rules]
    parts = [encoded(cell, rule["rule"]) for cell, rule in zip(cells, rules, strict=True)]
    features = array_to_vector(sql.concat(*[part for part, _ in parts])).alias("features")
    train, test = (
        table.where(side).select("label", features).cache() for side in ("is_train", "not is_train")
    )
    missing = [
        sql.struct(
            sql.count_if(cell.isNull()).alias("missing"),
            sql.count(unseen).alias("unseen"),
            sql.min(unseen).alias("first_unseen"),
        )
        for cell, (_, unseen) in zip(cells, parts, strict=True)
    ]
    sides = table.groupBy("is_train").agg(sql.array(*missing).alias("missing"))
    sides = sides.orderBy(sql.desc("is_train"))
    deviations = train.select(Summarizer.std(sql.col("features"))).collect()[0][0]
    counts = train.groupBy("label").count().collect()
    summary = {
        "missing": [side.asDict(True)["missing"] for side in sides.collect()],
        "deviations": deviations.toArray().tolist(),
        "train_counts": [(int(label), rows) for label, rows in counts],
        "test_rows": test.count(),
    }
    return train, test, summary
