"""Nothing outside its own folder and the one list names a kind of study."""

import os
import re
import unittest
from pathlib import Path

ROOT = Path(os.environ["LW_SOURCE_ROOT"])
STUDY = ROOT / "src/study"
# Splitting is a method, which several kinds use.
KINDS = sorted(path.name for path in STUDY.iterdir() if path.is_dir() and path.name != "splitting")
# A method and a metric have the names of two kinds. They are words of the CSV, which all kinds share.
VOCABULARY = {ROOT / "src/model/metric.c", ROOT / "src/model/schema/figures.c"}


def find_namings(text, with_strings=True):
    """A kind's includes, its identifiers, and its name as a string or a tag. Comments may name it."""
    code = re.sub(r"/\*.*?\*/", "", text, flags=re.S)
    kind = f"(?:{'|'.join(KINDS)})"
    patterns = [rf"study/{kind}/", rf"\blw_(?:kind_|fill_)?{kind}\w*"]
    if with_strings:
        patterns += [rf'(?-i:"{kind}")', rf"<{kind}>", rf"(?:::|add-){kind}"]
    return re.findall("|".join(patterns), code, re.I)


class StudyKinds(unittest.TestCase):
    def test_every_folder_is_in_the_list(self):
        self.assertEqual(sorted(re.findall(r"&lw_(\w+)_class", (STUDY / "list.c").read_text())), KINDS)

    def test_nothing_else_names_one(self):
        paths = [*(ROOT / "src").rglob("*.[ch]"), *(ROOT / "ui").rglob("*.ui")]
        outside = [path for path in paths if path != STUDY / "list.c" and STUDY not in path.parent.parents]
        found = [(str(path), naming) for path in outside
                 for naming in find_namings(path.read_text(), path not in VOCABULARY)]
        self.assertEqual(found, [])

    def test_nothing_tells_them_apart_by_number(self):
        pattern = re.compile(r"[=!]= LW_KIND_(FIRST|LAST)_STUDY|LW_KIND_FIRST_STUDY \+ \d")
        sources = (ROOT / "src").rglob("*.[ch]")
        self.assertEqual([str(path) for path in sources if pattern.search(path.read_text())], [])

    def test_namings_are_seen(self):
        for text in ['#include "study/sweep/axis.h"', "class == &lw_injection_class", "case LW_KIND_SWEEP:",
                     'g_str_equal(name, "performability")', '"Add a <sweep>."', "win.add-study::sweep"]:
            self.assertEqual(len(find_namings(text)), 1, text)
        self.assertEqual(find_namings("/* as in a <sweep> */ method == LW_METHOD_INJECTION"), [])
