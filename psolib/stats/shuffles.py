"""What luck alone does to a sum of ranks: the p-values of the tests, ties included.

If the methods do not differ, every way to deal the ranks out among them is equally likely, so a
p-value is a share of those ways. We count them whenever that is quick. The textbook curves are
for large samples only: with few runs, or many tied ones, they find differences that are not there.

Tied values share a rank such as 2.5, so all ranks here are doubled, which makes them whole.
"""

import math
from collections import Counter
from functools import lru_cache
from itertools import combinations

import numpy as np
import scipy

WORK = 10**8  # additions that one count may take: a few hundredths of a second
SHUFFLES = 9999

Chances = tuple[np.ndarray, np.ndarray]  # outcomes, and the probability of each


def doubled_ranks(values: np.ndarray) -> np.ndarray:
    """Give twice the rank of each value, from 2 for the lowest. Ties share their mean rank."""
    _, group, sizes = np.unique(values, return_inverse=True, return_counts=True)
    return (2 * np.cumsum(sizes, dtype=np.int64) - sizes + 1)[group]


def share(chances: np.ndarray) -> float:
    """Add chances up, rounding so that a sum of exactly 0.05 cannot slip below 0.05."""
    return min(1.0, float(f"{chances.sum():.12g}"))


def rank_sum(x: np.ndarray, y: np.ndarray, sides: int = 2) -> float:
    """Give the p-value of Wilcoxon's rank-sum test: on two `sides`, or on one, that x is less."""
    m, n = len(x), len(y)
    ranks = doubled_ranks(np.concatenate([x, y])) - (m + n + 1)  # now they add up to 0
    if not ranks.any():
        return 1.0
    seen = int(ranks[:m].sum())
    if null := dealt_sums(tuple(np.sort(ranks).tolist()), min(m, n)):
        sums, chances = null
        sums = sums if m <= n else -sums
        return share(chances[abs(sums) >= abs(seen) if sides == 2 else sums <= seen])
    spread = math.sqrt(m * n / (m + n - 1) * np.mean(ranks.astype(float) ** 2))
    gap = abs(seen) if sides == 2 else -seen
    return min(1.0, sides * float(scipy.special.ndtr((1 - gap) / spread)))


@lru_cache(maxsize=128)  # all untied samples of one size ask the same question
def dealt_sums(ranks: tuple[int, ...], m: int) -> Chances | None:
    """Give the distribution of the sum of `m` of the sorted ranks, or None if that is slow."""
    # The largest tie, often the solved runs, needs no counting: it fills the places left over.
    common, tied = Counter(ranks).most_common(1)[0]
    rest = np.array([rank for rank in ranks if rank != common], dtype=np.int64)
    unit = int(np.gcd.reduce(rest - rest[0])) or 1
    steps = ((rest - rest[0]) // unit).tolist()
    most = min(m, len(rest))
    width = sum(steps[-most:]) + 1
    # The normal curve is worst for a few runs against very many, so wait longer for those.
    if len(rest) * most * width > WORK * (20 if m < 20 else 1):
        return None
    if len(rest) > 1000 and most > 50:  # the counts would overflow
        return None

    ways = np.zeros((most + 1, width))  # ways[k, s]: choices of k steps that add up to s
    ways[0, 0] = 1
    for i, step in enumerate(steps):
        # Skip choices that are not possible yet, or too small ever to make up m.
        low, high = max(0, m - tied - len(rest) + i), min(i + 1, most)
        reach = sum(steps[i + 1 - high : i]) + 1
        ways[low + 1 : high + 1, step : step + reach] += ways[low:high, :reach]

    few, many = sorted([m, len(rest)])
    deals = math.comb(len(ranks), few)
    for k in range(most + 1):  # weigh each row by the chance that just k come from outside the tie
        chance = math.comb(many, k) * math.comb(len(ranks) - many, few - k) / deals
        ways[k] *= chance and chance / ways[k].sum()
    ks, totals = (index.astype(np.int64) for index in np.nonzero(ways))
    sums, group = np.unique(unit * totals + ks * rest[0] + (m - ks) * common, return_inverse=True)
    return sums, np.bincount(group, ways[ks, totals])


def signed_rank(x: np.ndarray, y: np.ndarray) -> tuple[float, bool]:
    """Give the p-value of Wilcoxon's signed-rank test, and whether it leans towards x < y."""
    x, y = x[x != y], y[x != y]  # equal pairs carry no sign, and inf - inf is NaN
    if x.size == 0:
        return 1.0, False
    ranks = doubled_ranks(gaps(x, y))
    ranks //= np.gcd.reduce(ranks)
    lower, total = int(ranks[x < y].sum()), int(ranks.sum())
    smaller = min(lower, total - lower)
    if len(ranks) * total > WORK:
        spread = math.sqrt(np.sum(ranks.astype(float) ** 2)) / 2
        tail = float(scipy.special.ndtr((smaller + 0.5 - total / 2) / spread))
        return min(1.0, 2 * tail), 2 * lower > total
    chances = np.zeros(smaller + 1)  # of each sum of ranks, when a coin decides each sign
    chances[0] = 1
    for rank in ranks.tolist():
        chances[rank:] += chances[:-rank]
        chances /= 2
    return share(2 * chances), 2 * lower > total


def gaps(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Give |x - y|, with gaps that differ only by rounding made equal: 0.3 - 0.2 and 0.2 - 0.1."""
    with np.errstate(invalid="ignore", over="ignore"):
        sizes = np.abs(x - y)
        noise = np.minimum(4 * np.spacing(np.maximum(abs(x), abs(y))), 1e-9 * sizes)
        order = np.lexsort((noise, sizes))
        same = np.diff(sizes[order]) <= np.maximum(noise[order][1:], noise[order][:-1])
    first = np.concatenate([[True], ~same])
    sizes[order] = sizes[order][first][np.cumsum(first) - 1]
    return sizes


def counted_totals(ranks: np.ndarray) -> Chances | None:
    """Give every set of column totals that shuffling each row can make, or None if that is slow."""
    rows = sorted(np.sort(ranks).tolist(), key=lambda row: (-count_orders(row), row))
    # The methods' names do not matter, so totals are kept sorted and one row can stay as it is.
    totals, chances = np.array(rows[:1], dtype=np.int64), np.ones(1)
    for i, row in enumerate(rows[1:], 1):
        if len(totals) * count_orders(row) * len(row) * (len(rows) - i) > WORK // 50:
            return None
        shuffled = orders(row)
        totals = np.sort((totals[:, None] + shuffled).reshape(-1, len(row)))
        order = np.lexsort(totals.T)
        totals, chances = totals[order], np.repeat(chances / len(shuffled), len(shuffled))[order]
        starts = np.flatnonzero(np.concatenate([[True], np.diff(totals, axis=0).any(axis=1)]))
        totals, chances = totals[starts], np.add.reduceat(chances, starts)
    return totals, chances


def sampled_totals(ranks: np.ndarray) -> np.ndarray:
    """Give the column totals of many shuffles of each row, the same ones at every call."""
    bits = np.random.PCG64(0)  # NumPy promises never to change a raw stream
    totals = np.zeros((SHUFFLES, ranks.shape[1]), dtype=np.int64)
    for row in sorted(np.sort(ranks).tolist()):
        totals += np.array(row)[np.argsort(bits.random_raw(totals.shape))]
    return totals


def count_orders(row: list[int]) -> int:
    """Count the different orders of a row."""
    return math.factorial(len(row)) // math.prod(map(math.factorial, Counter(row).values()))


def orders(row: list[int]) -> np.ndarray:
    """List the different orders of a row, by inserting one tie at a time."""
    result = np.empty((1, 0), dtype=np.int64)
    for value, count in Counter(row).items():
        size = result.shape[1] + count
        blocks = []
        for others in combinations(range(size), size - count):
            blocks.append(np.full((len(result), size), value, dtype=np.int64))
            blocks[-1][:, list(others)] = result
        result = np.concatenate(blocks)
    return result
