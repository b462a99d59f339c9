"""The coverage matrix: for hard inputs and each metric, how often a run says ok, and how often wrongly."""

import math
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Optional, Sequence

from .cli import Estimate, Failure, Results, Runner
from .table import format_grid

MOST_WRONG = 0.08
# The reference of a case without a formula is a run of another seed than any that is counted.
REFERENCE_SEED = 999_999_999
# The CSV's digits, and the numerical error of the true values.
ROUNDING = 1e-6


@dataclass(frozen=True)
class Case:
    """`elements` are the contents of a project with one study. `truths` has the true value of each metric
    that is judged, or infinity for one that does not exist. Where that is NaN, the value of the project
    `reference` is taken."""

    name: str
    elements: Sequence[str]
    truths: dict[str, float]
    method: str = "simulation"
    x: Optional[float] = None
    scope: str = "all"
    priority: Optional[int] = None
    reference: Sequence[str] = field(default_factory=tuple)

    def read(self, results: Results, metric: str) -> Estimate:
        try:
            return results.get(metric, self.scope, method=self.method, x=self.x, priority=self.priority)
        except Failure:
            return Estimate(math.nan, status="absent")


@dataclass(frozen=True)
class Cell:
    runs: int
    ok: int
    wrong: int  # of those that are ok

    @property
    def fails(self) -> bool:
        return self.wrong > MOST_WRONG * self.runs

    def __str__(self) -> str:
        text = f"{100 * self.ok / self.runs:.3g} / {100 * self.wrong / self.runs:.3g}"
        return f"**{text}**" if self.fails else text


def is_wrong(estimate: Estimate, truth: float) -> bool:
    return not estimate.low <= truth * (1 + ROUNDING) or not truth * (1 - ROUNDING) <= estimate.high


def find_truths(runner: Runner, case: Case) -> dict[str, float]:
    if not case.reference:
        return case.truths
    results = runner.run(*case.reference, seed=REFERENCE_SEED)
    return {
        metric: results.get(metric, case.scope).value if math.isnan(truth) else truth
        for metric, truth in case.truths.items()
    }


def measure(runner: Runner, case: Case, seeds: range, jobs: int) -> dict[str, Cell]:
    truths = find_truths(runner, case)
    with ThreadPoolExecutor(jobs) as pool:
        runs = list(pool.map(lambda seed: runner.run(*case.elements, seed=seed).select(case.scope), seeds))
    cells = {}
    for metric, truth in truths.items():
        trusted = [estimate for run in runs if (estimate := case.read(run, metric)).status == "ok"]
        cells[metric] = Cell(len(runs), len(trusted), sum(is_wrong(each, truth) for each in trusted))
    print(f"{case.name}:", ", ".join(f"{metric} {cell}" for metric, cell in cells.items()), file=sys.stderr)
    return cells


def format_matrix(rows: dict[str, dict[str, Cell]], order: Sequence[str]) -> str:
    """Metrics stand in that `order`, and any others after them."""
    used = dict.fromkeys(metric for cells in rows.values() for metric in cells)
    metrics = [metric for metric in dict.fromkeys([*order, *used]) if metric in used]
    return format_grid(
        ["Input", *(f"`{metric}`" for metric in metrics)],
        [[name, *(str(cells.get(metric, "")) for metric in metrics)] for name, cells in rows.items()],
    )
