"""Rewrites the comparisons in docs/validation.md."""

import argparse
import sys

from . import buses, can, direct_runs, faults, page, proxels, rings, turns, wifi
from .cli import Runner
from .table import format_estimate, format_table

COMMAND = "build-aux/validate"
GROUPS = [
    ("Rings and bridges", rings.TABLES),
    ("Buses", buses.TABLES),
    ("CAN", can.TABLES),
    ("Wi-Fi", wifi.TABLES),
    ("PLCA and TDMA", turns.TABLES),
    ("Rare misses and losses", direct_runs.TABLES),
    ("Injection simulation", faults.TABLES),
    ("Proxels", proxels.TABLES),
]


def main() -> None:
    parser = argparse.ArgumentParser(prog=COMMAND, description=__doc__)
    parser.add_argument(
        "--effort",
        type=float,
        default=20,
        help="the length of the runs, in multiples of those of the tests (default: 20)",
    )
    parser.add_argument(
        "--direct",
        action="store_true",
        help="only repeat the long direct runs that splitting is compared with, and print what they find",
    )
    options = page.parse_options(parser)
    if not 1 <= options.effort <= 1000:
        parser.error("--effort must be from 1 to 1000")
    runner = Runner(options.cli, options.jobs, options.effort)
    if options.direct:
        for case in direct_runs.CASES:
            print(f"{case.name}: {format_estimate(case.run_directly(runner))}; recorded {case.recorded}")
        return
    blocks, comparisons = [], []
    for heading, makers in GROUPS:
        blocks.append(f"## {heading}")
        for make in makers:
            table = make(runner)
            agreed = sum(each.agrees() for each in table.comparisons)
            print(f"{table.title}: {agreed} of {len(table.comparisons)} agree", file=sys.stderr)
            blocks.append(format_table(table))
            comparisons += table.comparisons
    outside = [each for each in comparisons if not each.agrees()]
    far = [each for each in outside if not each.agrees(2)]
    summary = f"""With `--effort {options.effort:g}`, {len(comparisons) - len(outside)} of the
        {len(comparisons)} values below agree with their reference, and {len(outside)} are marked
        **outside**. Of those, {len(far)} would still be outside an interval twice as wide, and
        {sum(each.ours.status != "ok" for each in far)} of these carry a status that warns of it."""
    page.write_part(options.page, COMMAND, "\n\n".join([summary, *blocks]))
