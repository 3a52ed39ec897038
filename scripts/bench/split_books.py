#!/usr/bin/env python3
"""Split the community books, by family, into a part to work on and a part that stays unread.

  split_books.py > families.tsv

A family is a top-level folder, or in a folder of unrelated work one project. Families that share
many theorems are copies, and stay on one side. Whatever the older suites took a problem from has
been read. The split was made once, on the books of ACL2 8.5; a family that it lacks is for work.
"""

import csv
import functools
import random
import re
import sys
from collections import Counter, defaultdict
from itertools import combinations
from pathlib import Path

from community_books import ENCODING, find_system_books

HERE = Path(__file__).parent
WORK, UNREAD = PARTS = ("work", "unread")
OLDER_SUITES = ("books", "guards", "hints", "library", "measures", "modern")
# How many folders deep a project lies, in those that hold unrelated ones.
PROJECT_DEPTH = {"workshops": 3, "projects": 2, "kestrel": 2, "centaur": 2}
# A theorem's name, and the start of its statement.
THEOREM = re.compile(r"\(def(?:thm|rule)\w* (\S+ .{1,60})")
# Copies share this many theorems at least, and this part of the smaller family's.
LEAST_SHARED, LEAST_SHARE = 10, 0.25
UNREAD_SHARE = 0.6  # of the families that nobody has read


def family(book: str) -> str:
    folders = book.split("/")[:-1]
    return "/".join(folders[: PROJECT_DEPTH.get(folders[0], 1)]) if folders else "."


@functools.cache
def parts() -> dict[str, str]:
    with (HERE / "families.tsv").open(encoding="utf-8", newline="") as file:
        return {row["family"]: row["part"] for row in csv.DictReader(file, delimiter="\t")}


def part_of(book: str) -> str:
    return parts().get(family(book), WORK)


def certified_books(books: Path) -> list[str]:
    certificates = (path for path in books.rglob("*.cert") if path.with_suffix(".lisp").is_file())
    return sorted(str(path.relative_to(books).with_suffix("")) for path in certificates)


def squeezed(text: str) -> str:
    return " ".join(text.lower().split())


def copy_groups(books: Path) -> dict[str, frozenset[str]]:
    """Each family, with all those that are copies of it or of one another."""
    owners: dict[str, set[str]] = defaultdict(set)
    groups = {}
    for book in certified_books(books):
        groups[family(book)] = frozenset([family(book)])
        for theorem in THEOREM.findall(squeezed((books / f"{book}.lisp").read_text(ENCODING))):
            owners[theorem].add(family(book))
    sizes = Counter(name for names in owners.values() for name in names)
    shared = Counter(pair for names in owners.values() for pair in combinations(sorted(names), 2))
    for (one, other), count in shared.items():
        if count >= max(LEAST_SHARED, LEAST_SHARE * min(sizes[one], sizes[other])):
            joined = groups[one] | groups[other]
            groups.update(dict.fromkeys(joined, joined))
    return groups


def main() -> int:
    read = set()
    for suite in OLDER_SUITES:
        with (HERE / f"{suite}.tsv").open(encoding="utf-8", newline="") as file:
            read |= {family(row["book"]) for row in csv.DictReader(file, delimiter="\t")}
    print("family\tpart")
    for name, group in sorted(copy_groups(find_system_books()).items()):
        is_unread = not group & read and random.Random(min(group)).random() < UNREAD_SHARE
        print(name, UNREAD if is_unread else WORK, sep="\t")
    return 0


if __name__ == "__main__":
    sys.exit(main())
