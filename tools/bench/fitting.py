"""Least squares for costs, which cannot be negative."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass
class Sample:
    """A measured time, and how often it pays each cost. `known` is the part that none explains."""

    nanoseconds: float
    counts: Mapping[str, float]
    known: float = 0


def predict(sample: Sample, costs: Mapping[str, float]) -> float:
    return sample.known + sum(costs[name] * count for name, count in sample.counts.items())


def fit(samples: Sequence[Sample]) -> tuple[dict[str, float], float]:
    """The costs with the least squared relative errors, by coordinate descent; and the worst."""
    costs = {name: 0.0 for sample in samples for name in sample.counts}
    for _ in range(3000):
        for name in costs:
            shares = [sample.counts.get(name, 0) / sample.nanoseconds for sample in samples]
            errors = [1 - predict(sample, costs) / sample.nanoseconds for sample in samples]
            pull = sum(share * error for share, error in zip(shares, errors, strict=True))
            costs[name] = max(0, costs[name] + pull / sum(share * share for share in shares))
    return costs, max(abs(1 - predict(sample, costs) / sample.nanoseconds) for sample in samples)
