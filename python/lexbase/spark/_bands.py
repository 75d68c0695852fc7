"""Chooses which edges each task levels in a round, within the budget.

Vertices are cut into bands by load. An edge is *live* if it is split, lies on its denser end, or joins
two vertices of nearly equal load in one band; it goes to the band of its sparser end. The borders
move from round to round, and do not cut a piece unless that alone is over the budget.
"""

from __future__ import annotations

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

# Bands aim at this part of the budget, so that few come out over it.
_FILL = 0.8
_SAMPLES_PER_BAND = 200


def rise() -> Column:
    """How much denser the second end is than the first."""
    return F.col("load_v") - F.col("load_u")


def misplacement() -> Column:
    """The weight on the denser end, times the difference in load. It is 0 on every edge at the optimum."""
    x = F.col("x")
    return F.col("w").cast("double") * (x * F.greatest(-rise(), F.lit(0.0)) + (1 - x) * F.greatest(rise(), F.lit(0.0)))


def _must_move() -> Column:
    return (F.col("w") > 0) & ((misplacement() > 0) | ~F.col("x").isin(0.0, 1.0))


def is_in_doubt(margin: float) -> Column:
    """`margin` is in units of the edge's own weight."""
    is_near = (F.abs(rise()) / margin <= F.col("w").cast("double")) & (F.col("w") > 0)
    return (F.col("u") != F.col("v")) & (is_near | _must_move())


def _key(end: str) -> Column:
    return F.struct(F.col(f"load_{end}").alias("load"), F.col(f"piece_{end}").alias("piece"))


def _band(end: str, borders: list[tuple[float, int]], first: int = 0) -> Column:
    """A binary search for the number of borders at or below the end's key."""
    if not borders:
        return F.lit(first)
    middle = len(borders) // 2
    (load, piece), own_load, own_piece = borders[middle], F.col(f"load_{end}"), F.col(f"piece_{end}")
    is_below = (own_load < load) | ((own_load == load) & (own_piece < piece))
    return F.when(is_below, _band(end, borders[:middle], first)).otherwise(
        _band(end, borders[middle + 1 :], first + middle + 1)
    )


def assign(edges: DataFrame, in_doubt: Column, doubted: int, budget: int, turn: int) -> tuple[DataFrame, list[int]]:
    """Adds the column `task`, which is null for an edge that stays as it is. Also returns each task's size."""
    if doubted <= budget:
        return edges.withColumn("task", F.when(in_doubt, 0)), [doubted]
    bands = doubted / (_FILL * budget)
    # Hashes stand in for random numbers, so that a task that is run again chooses the same.
    lot = F.pmod(F.xxhash64("u", "v", "w", F.lit(turn)), F.lit(2**40))
    chance = min(_SAMPLES_PER_BAND * bands, budget / 2) / doubted
    sample = sorted(
        tuple(row[0])
        for row in edges.where(in_doubt & (lot < chance * 2**40)).select(F.least(_key("u"), _key("v"))).collect()
    )
    step, offset = max(len(sample) / bands, 1), 1 - turn * 0.618034 % 1
    places = (int((band + offset) * step) for band in range(int(bands) + 1))
    borders = sorted({sample[place] for place in places if place < len(sample)})

    first, second = _band("u", borders), _band("v", borders)
    banded = edges.withColumn("band", F.when(in_doubt & (_must_move() | (first == second)), F.least(first, second)))
    sizes = {row[0]: row[1] for row in banded.where("band is not null").groupBy("band").count().collect()}
    return _split_large_bands(banded, sizes, budget, turn)


def _split_large_bands(banded: DataFrame, sizes: dict[int, int], budget: int, turn: int) -> tuple[DataFrame, list[int]]:
    """Deals the edges of a band that is over the budget to several tasks by hash, and counts to be sure."""
    widest = max(sizes.values(), default=0)
    if widest <= budget:
        return banded.withColumnRenamed("band", "task"), list(sizes.values())
    for fill in (_FILL, 0.5, 0.1):
        shares = F.create_map(
            *(
                F.lit(value)
                for band, size in sizes.items()
                for value in (band, 1 if size <= budget else int(size / (fill * budget)) + 1)
            )
        )
        lot = F.pmod(F.xxhash64("u", "v", "w", F.lit(-turn)), shares[F.col("band")])
        tasks = banded.withColumn("task", F.col("band").cast("long") * 2**32 + lot).drop("band")
        counts = [row[1] for row in tasks.where("task is not null").groupBy("task").count().collect()]
        if max(counts) <= budget:
            return tasks, counts
    raise ValueError("one pair of vertices has more parallel edges than edge_budget; raise it, or add up their weights")
