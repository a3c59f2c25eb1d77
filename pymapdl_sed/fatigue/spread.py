"""The statistics of a scatter study: percentiles of the results, and which inputs make them scatter."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import special, stats

from pymapdl_sed.batch.work import Row
from pymapdl_sed.remarks import Remark, note

GOVERNING = "governing"  # stands for each sample's worst notch

_DEGREE, _SAMPLES_PER_TERM = 4, 8
_NOISE = 1e-9  # results that differ by less than this share are the same
_Values = NDArray[np.float64]


@dataclass(frozen=True)
class Spread:
    percentiles: list[Row]
    ranking: list[Row]


def spread(samples: pd.DataFrame, inputs: Sequence[str], percentiles: Sequence[float]) -> Spread:
    """Of one case, from its assessment with a `sample` column."""
    total, found = samples["sample"].nunique(), Spread([], [])
    for notch, method, rows in _series(samples):
        for column in ("value", "cycles", "cycles_mean"):
            known = rows[rows[column].notna()]
            if known.empty:
                continue
            quantity = column if column != "value" else "sed" if method == "sed" else "stress"
            names = {"notch": notch, "method": method, "quantity": quantity}
            values = known[column].to_numpy(float)
            ranked = rank_inputs(known[list(inputs)], values)
            found.ranking.extend(names | row for row in ranked)
            found.percentiles.append(
                names
                | describe(values, percentiles)
                | {"samples": len(known), "left_out": total - len(known), "ranking": _in_words(ranked)}
                | {"status": "ok", "remarks": _warnings(known["message"])}
            )
    if not (failed := samples[samples["status"] == "failed"]).empty:
        count, first = failed["sample"].nunique(), failed.iloc[0]
        message = (
            f"{count} of {total} samples failed, and the statistics hold only for the others; "
            f"the first is sample {first['sample']}: {first['message']}"
        )
        found.percentiles.append({"left_out": count, "status": "failed", "message": message})
    return found


def percentile_column(percent: float) -> str:
    return f"p{percent:.10g}"


def describe(values: _Values, percentiles: Sequence[float]) -> Row:
    """Interpolated between the sorted values. An infinite life counts, as longer than any other."""
    low, high = (np.percentile(values, percentiles, method=side) for side in ("lower", "higher"))
    with np.errstate(invalid="ignore"):
        between = np.where(np.isinf(high) | (low == high), high, np.percentile(values, percentiles))
        moments = {"mean": values.mean(), "std": values.std(ddof=1) if len(values) > 1 else None}
    return dict(zip(map(percentile_column, percentiles), between.tolist(), strict=True)) | moments


def rank_inputs(inputs: pd.DataFrame, values: _Values) -> list[Row]:
    """Each input's `share` of the variance on its own, and Spearman's `correlation`; the largest first.

    The share is a first-order Sobol index, from a polynomial fit in normal scores. So it is not swayed by a
    long tail of lives, and finds an effect that is not monotonic, such as that of a misalignment either way.
    """
    degree = min(_DEGREE, len(values) // _SAMPLES_PER_TERM)
    if not degree or np.allclose(values, values[0], rtol=_NOISE, atol=0):
        return []
    scores, rows = _normal_scores(values), []
    for name, column in inputs.items():
        given = column.to_numpy(float)
        terms = np.vander(_normal_scores(given), degree + 1)
        rest = scores - terms @ np.linalg.lstsq(terms, scores)[0]
        # Counting the degrees of freedom keeps an input without effect at 0, however few the samples.
        share = max(0.0, 1 - rest.var(ddof=degree + 1) / scores.var(ddof=1))
        rows.append({"input": name, "share": share, "correlation": stats.spearmanr(given, values).statistic})
    rows.sort(key=lambda row: -row["share"])
    return [row | {"rank": rank} for rank, row in enumerate(rows, 1)]


def _normal_scores(values: _Values) -> _Values:
    return np.asarray(special.ndtri((stats.rankdata(values) - 0.5) / len(values)))


def _series(samples: pd.DataFrame) -> Iterator[tuple[str, str, pd.DataFrame]]:
    """The solved rows of each notch and method; first the governing ones, where there is a choice."""
    for method, rows in samples[samples["status"] == "ok"].groupby("method", sort=False):
        if rows["notch"].nunique() > 1:
            yield GOVERNING, method, rows[rows["governing"].eq(True)]
        for notch, own in rows.groupby("notch", sort=False):
            yield notch, method, own


def _in_words(ranked: list[Row]) -> str:
    return ", ".join(f"{row['input']} {row['share']:.0%}" for row in ranked if row["share"] >= 0.01)


def _warnings(messages: pd.Series) -> list[Remark]:
    warned = messages[messages != ""]
    if warned.empty:
        return []
    return [note("of_samples", f"{len(warned)} samples have a warning, the first: {warned.iloc[0]}")]
