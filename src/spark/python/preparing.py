"""Splits a table, measures its training rows, and applies the rules that Cotejo makes from that."""

from typing import Any

from pyspark.ml.stat import Summarizer
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as sql

from vectors import array_to_vector

Json = dict[str, Any]

# More than Cotejo accepts, so that it can tell a target with too many.
MOST_LABELS = 1_000


def lookup(keys: list[str], values: list[Any], word: Column) -> Column:
    """The value for a word, whatever its case; null for a word that is not among `keys`."""
    pairs = [(sql.lower(sql.lit(key)), sql.lit(one)) for key, one in zip(keys, values, strict=True)]
    return sql.create_map(*[part for pair in pairs for part in pair])[sql.lower(word)]


def classes(table: DataFrame, share: float) -> Json:
    """Each label's rows, and the draw below which `share` of them lie."""
    distinct = table.agg(sql.approx_count_distinct("target")).collect()[0][0]
    if distinct > MOST_LABELS:
        return {"distinct": distinct, "labels": []}
    own_draw = sql.when(sql.col("draw") < 1, sql.col("draw"))
    labels = table.groupBy(sql.lower("target").alias("key")).agg(
        sql.mode("target").alias("name"),
        sql.count(own_draw).alias("rows"),
        sql.count("*").alias("with_test_rows"),
        sql.percentile_approx(own_draw, share).alias("cut"),
    )
    return {"distinct": distinct, "labels": [label.asDict() for label in labels.collect()]}


def split(table: DataFrame, cuts: list[tuple[str, float]]) -> DataFrame:
    """Drops the rows with no target, and adds `label` and `trains`. `cuts` are in class order."""
    names, target = [name for name, _ in cuts], sql.col("target")
    label = lookup(names, list(range(len(names))), target).cast("double")
    trains = sql.col("draw") <= lookup(names, [cut for _, cut in cuts], target)
    return table.where(target.isNotNull()).withColumns({"label": label, "trains": trains})


def survey(table: DataFrame, most_categories: int) -> Json:
    """What the training rows hold in each feature column."""
    rows = table.where("trains")
    kinds = {name: kind for name, kind in table.dtypes if name.startswith("c")}
    numbers = [name for name, kind in kinds.items() if kind == "double"]
    texts = [name for name in kinds if name not in numbers]
    found = survey_numbers(rows, numbers) | survey_texts(rows, texts, most_categories)
    return {"columns": [found[name] for name in kinds]}


def time_part(days: Column, part: str) -> Column:
    """The `hour` from 0, or the `weekday` from Monday as 1, of a moment in days since 1970."""
    hours = sql.floor((days * 86_400 + 1e-4) / 3_600)
    found = sql.pmod(hours, 24) if part == "hour" else sql.pmod(sql.floor(hours / 24) + 3, 7) + 1
    return found.cast("double")


def survey_numbers(rows: DataFrame, names: list[str]) -> dict[str, Json]:
    if not names:
        return {}
    # One row for each cell keeps the plan small however many columns there are.
    cells = rows.select(sql.posexplode(sql.array(*names)).alias("at", "value"))
    value = sql.when(sql.abs("value") < float("inf"), sql.col("value"))
    # Any number may be here, and only a moderate one can be a date.
    days = sql.when(sql.abs(value) < 1e9, value)
    hour, weekday = time_part(days, "hour"), time_part(days, "weekday")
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
    )
    return {names[row["at"]]: {"numbers": row.asDict()} for row in measures.collect()}


def survey_texts(rows: DataFrame, names: list[str], most_categories: int) -> dict[str, Json]:
    if not names:
        return {}
    cells = rows.select(sql.posexplode(sql.array(*names)).alias("at", "word")).dropna()
    groups = cells.groupBy("at", sql.lower("word").alias("key"))
    words = groups.agg(sql.mode("word").alias("name"), sql.count("*").alias("rows")).cache()
    found: list[Json] = [{"present": 0, "distinct": 0, "categories": []} for _ in names]
    for at, present, distinct in words.groupBy("at").agg(sql.sum("rows"), sql.count("*")).collect():
        found[at] |= {"present": present, "distinct": distinct}
    few = [at for at, one in enumerate(found) if one["distinct"] <= most_categories]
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
        mark = [cell.isNull().cast("double")] if rule["number"]["marked"] else []
        parts = [time_part(filled, part) for part in rule["number"].get("parts", [])]
        return sql.array(filled, *mark, *parts), sql.lit(None).cast("string")
    if "flag" in rule:
        is_set = cell.eqNullSafe(float(rule["flag"]["value"]))
        return sql.array(is_set.cast("double")), sql.when(~is_set, cell.cast("string"))
    categories, fill = rule["one_hot"]["categories"], rule["one_hot"]["fill"]
    known = len(categories)
    # With no fill, the gaps are one more category.
    count, gap = (known + 1, known) if fill is None else (known, fill)
    at = sql.when(cell.isNull(), gap).otherwise(lookup(categories, list(range(known)), cell))
    zero, one = sql.lit(0.0), sql.array(sql.lit(1.0))
    hot = sql.concat(sql.array_repeat(zero, at), one, sql.array_repeat(zero, count - 1 - at))
    features = sql.when(at.isNull(), sql.array_repeat(zero, count)).otherwise(hot)
    return sql.slice(features, known, 1) if count == 2 else features, sql.when(at.isNull(), cell)


def encode(table: DataFrame, rules: list[Json]) -> tuple[DataFrame, DataFrame, Json]:
    """The training and the test rows as `label` and `features`, and what encoding them met."""
    cells = [sql.col(f"c{rule['column']}") for rule in rules]
    parts = [encoded(cell, rule["rule"]) for cell, rule in zip(cells, rules, strict=True)]
    features = array_to_vector(sql.concat(*[part for part, _ in parts])).alias("features")
    train, test = (
        table.where(side).select("label", features).cache() for side in ("trains", "not trains")
    )
    gaps = [
        sql.struct(
            sql.count_if(cell.isNull()).alias("missing"),
            sql.count(unseen).alias("unseen"),
            sql.min(unseen).alias("first_unseen"),
        )
        for cell, (_, unseen) in zip(cells, parts, strict=True)
    ]
    sides = table.groupBy("trains").agg(sql.array(*gaps).alias("gaps")).orderBy(sql.desc("trains"))
    deviations = train.select(Summarizer.std(sql.col("features"))).collect()[0][0]
    counts = train.groupBy("label").count().collect()
    facts = {
        "gaps": [side.asDict(True)["gaps"] for side in sides.collect()],
        "deviations": deviations.toArray().tolist(),
        "train_counts": [(int(label), rows) for label, rows in counts],
        "test_rows": test.count(),
    }
    return train, test, facts
