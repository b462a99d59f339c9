"""Measures how often the intervals hold the true value, and rewrites that part of docs/validation.md."""

import argparse
import math
import statistics
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Sequence

from . import aloha, can, faults, hard_faults, hard_sweeps, matrix, page, shadows, turns, wifi
from .cli import Results, Runner, element

COMMAND = "build-aux/coverage"
SEEDS = 200
# Rules and constants are tuned on lower seeds only.
FIRST_SEED = 3_000_000


@dataclass
class Study:
    runner: Runner
    jobs: int
    seeds: range
    only: str  # a part of the names of the cases to measure
    failures: int = 0

    def repeat(self, *elements: str) -> list[Results]:
        with ThreadPoolExecutor(self.jobs) as pool:
            return list(
                pool.map(lambda seed: self.runner.run(*elements, seed=seed).select("all"), self.seeds)
            )

    def fill_matrix(self, cases: Sequence[matrix.Case]) -> str:
        rows = {
            case.name: matrix.measure(self.runner, case, self.seeds, self.jobs)
            for case in cases
            if self.only in case.name
        }
        cells = [cell for row in rows.values() for cell in row.values()]
        self.failures += sum(cell.fails for cell in cells)
        ok, wrong = sum(cell.ok for cell in cells), sum(cell.wrong for cell in cells)
        worst = max((cell.wrong / cell.runs for cell in cells), default=0)
        return f"""{matrix.format_matrix(rows, hard_sweeps.ORDER)}

            Each input ran with the {len(self.seeds)} seeds from {self.seeds.start:,}. Of the {ok:,}
            results that were `ok`, {wrong / max(ok, 1):.1%} were wrong. The worst of the {len(cells)} cells
            was `ok` and wrong in {worst:.1%} of its runs."""


def measure_sweeps(study: Study) -> str:
    return f"""## Coverage of sweeps

        Each cell gives two percentages of all runs: how many were `ok`, and how many were `ok` although
        their 95% interval did not hold the true value. The second should be about 5 or less, and
        the command fails if it is above {100 * matrix.MOST_WRONG:.0f}. A cell of 0 / 0 means that Lanwright
        always declined to vouch for the result.

        Unless a protocol is named, the network is one link. Its true values come from queueing formulas that
        `build-aux/validation/queues.py` works out apart from Lanwright. Where † stands no formula applies,
        and the reference is one run of {hard_sweeps.REFERENCE_FRAMES:,} frames; those rows test the
        intervals, but not the simulator. Runs stop at {hard_sweeps.MOST_FRAMES:,} frames, a fiftieth of the
        default, and `build-aux/validation/hard_sweeps.py` has the precision and the deadline of each.

        {study.fill_matrix(hard_sweeps.list_cases())}"""


def measure_protocols(study: Study) -> str:
    cases = can.list_sweeps() + wifi.list_sweeps() + turns.list_sweeps() + aloha.list_sweeps()
    return f"""## Coverage on CAN, Wi-Fi, TDMA, PLCA and ALOHA

        These are sweeps too, and the cells and the † mean the same.

        {study.fill_matrix(cases)}"""


def measure_shadows(study: Study) -> str:
    return f"""## Coverage with variance reduction

        All sweeps above have [variance reduction](variance-reduction.md) on, unless they say otherwise. On a
        plain link, though, the shadow is the queue itself, and the mean can hardly be wrong. In these rows
        the two differ. The cells mean the same, and the reference where † stands is one corrected run of
        {shadows.REFERENCE_FRAMES:,} frames.

        {study.fill_matrix(shadows.list_cases())}"""


def measure_splitting(study: Study) -> str:
    return f"""## Coverage of splitting

        The cells mean the same here. These are sweeps with a `goal` on the M/M/1/K queue and the M/M/1
        queue, whose losses and misses have formulas. They ask for a precision of 40%, which is a harder test
        than the default, as the interval then rests on fewer events.

        {study.fill_matrix(hard_sweeps.list_rare_cases())}"""


def measure_injection(study: Study) -> str:
    cases = hard_faults.list_cases() + can.list_injections() + turns.list_injections()
    cases += aloha.list_injections()
    return f"""## Coverage of injection studies

        The cells mean the same here, and the intervals are again those of 95%. The true values come from
        formulas, or from a plain computation in `build-aux/validation/hard_faults.py`, which also has the
        settings of each study. Times are in mean frame times.

        {study.fill_matrix(cases)}"""


def measure_speedup(study: Study) -> str:
    """Both kinds of run have a fixed length, as stopping at a precision would make their variances equal."""
    probability, batches, period = 1e-4, 2000, 500
    network = faults.breakdown_queue(probability)
    injected = study.repeat(
        network,
        faults.breakdown_study(
            from_=probability, to=probability, points=1, precision=1e-6, max_batches=batches
        ),
    )
    direct = study.repeat(
        network,
        element(
            "sweep",
            id="study",
            network="net",
            frames=batches * period,
            warmup=0.001,
            deadline=faults.DEADLINE,
            deadline_on="response",
        ),
    )

    def collect(metric: str) -> list[float]:
        return [run.get(metric, method="injection", x=probability).value for run in injected]

    ratio = statistics.variance(run.get("miss").value for run in direct) / statistics.variance(
        collect("miss")
    )
    ratio *= batches / statistics.fmean(collect("batches"))
    spent = statistics.fmean(collect("frames")) / (batches * period)
    spread = math.exp(1.96 * math.sqrt(4 / (len(direct) - 1)))  # of a ratio of two normal samples' variances
    print(f"Variance ratio: {ratio:.2f}", file=sys.stderr)
    return f"""## The reported speed-up

        The same queue at p = 1e-4, in {len(direct)} injection runs of {batches} batches and as many
        direct runs of the same {batches * period:,} frames. The direct estimates' variance is
        {ratio:.1f} times that of the injection estimates (95% interval {ratio / spread:.1f} to
        {ratio * spread:.1f}). The median speed-up that the injection runs report by
        their batches is {statistics.median(collect("speedup-batches")):.1f}. With their warm-up, spacing and
        overlaps they simulate {spent:.2f} times those frames, which makes the measured speed-up
        {ratio / spent:.1f}; by frames they report {statistics.median(collect("speedup")):.1f}."""


PARTS = {
    "sweeps": measure_sweeps,
    "protocols": measure_protocols,
    "shadows": measure_shadows,
    "splitting": measure_splitting,
    "injection": measure_injection,
    "speedup": measure_speedup,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog=COMMAND, description=__doc__)
    parser.add_argument(
        "--part", action="append", choices=PARTS, help="measure only this part; may be repeated"
    )
    parser.add_argument("--seeds", type=int, default=SEEDS, help=f"how many seeds (default: {SEEDS})")
    parser.add_argument("--first-seed", type=int, default=FIRST_SEED, help=f"(default: {FIRST_SEED})")
    parser.add_argument(
        "--only", default="", help="measure the inputs with this in their names, and leave the page alone"
    )
    options = page.parse_options(parser)
    if options.seeds < 2 or options.first_seed < 0:
        parser.error("--seeds must be at least 2, and --first-seed at least 0")
    seeds = range(options.first_seed, options.first_seed + options.seeds)
    study = Study(Runner(options.cli), options.jobs, seeds, options.only)
    for part in options.part or PARTS:
        if not options.only:
            page.write_part(options.page, f"{COMMAND} --part {part}", PARTS[part](study))
        elif part != "speedup":
            PARTS[part](study)
    if study.failures:
        sys.exit(f"{COMMAND}: {study.failures} of the cells were too often ok and wrong.")
