"""Sweeps meet the ring, bridge and bus values of docs/validation.md, in runs shorter than the page's."""

import os
import sys
import unittest
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "build-aux"))

from validation import buses, can, direct_runs, rings  # noqa: E402
from validation.cli import ROOT, Runner  # noqa: E402

RUNNER = Runner(Path(os.environ.get("LW_BUILD_ROOT", ROOT / "_build"), "src/cli/lanwright-cli"))
HALF_WIDTHS = 2  # about four standard errors
WIDEST = 0.08  # so that a wide interval cannot pass


class Published(unittest.TestCase):
    def test_tables(self):
        for make in rings.TABLES + buses.TABLES + can.TABLES:
            table = make(RUNNER)
            for comparison in table.comparisons:
                with self.subTest(table=table.title, case=comparison.case):
                    self.assertTrue(comparison.agrees(HALF_WIDTHS), comparison)
                    self.assertLess(comparison.ours.half_width, WIDEST * comparison.ours.value, comparison)

    def test_splitting_agrees_with_direct_runs(self):
        for comparison in direct_runs.against_direct(RUNNER).comparisons:
            with self.subTest(comparison.case):
                self.assertNotIn("gave way", comparison.case)
                self.assertEqual(comparison.ours.status, "ok")
                self.assertTrue(comparison.agrees(1.5), comparison)

    def test_ring_bus_beats_reservation(self):
        def get_top_delay(mac):
            segment = rings.ring(*rings.two_classes(0.6, "1000 bit"), mac=mac, stations=100, overhead=0)
            return RUNNER.sweep(segment, 1e5).get("delay", priority=1)

        self.assertLess(get_top_delay("ring-bus").high, get_top_delay("ieee-802.5").low)


if __name__ == "__main__":
    unittest.main()
