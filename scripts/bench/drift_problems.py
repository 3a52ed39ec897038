#!/usr/bin/env python3
"""Find proofs that really broke between two releases of ACL2 and its books.

A problem is the newer book up to a theorem, with that theorem as the older book had it, and less
the run of events just before it that only the newer book has. It is kept if the older book passes
on the older ACL2, the newer book on the newer ACL2, and the problem does not. The limits on time
and on heavy books are those of draw_problems.py.

  drift_problems.py OLD_ACL2 NEW_ACL2 find PART SEED COUNT MANIFEST   adds to the manifest
  drift_problems.py OLD_ACL2 NEW_ACL2 write MANIFEST FOLDER

PART is work or unread, and is each problem's kind in score.py. Beside a problem goes
<id>.before.lisp, the older book up to the theorem: its last good proof. The manifest is that of
draw_problems.py, and old_index is the theorem's place in the older book.
"""

from __future__ import annotations

import argparse
import itertools
import random
import re
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from community_books import ENCODING, BenchmarkError, find_system_books, load_book, write_forms
from draw_problems import (
    COLUMNS,
    THEOREMS,
    TooSlow,
    bare,
    is_heavy,
    last_package,
    leading_to,
    origin,
    read_rows,
    script,
    started_acl2,
    theorems,
)
from lisp_forms import LispSyntaxError, form_head, form_name, tokens, without_local
from make_event_problems import Index
from split_books import PARTS, certified_books, part_of

MENDS = THEOREMS | {"IN-THEORY", "INCLUDE-BOOK"}
TRIES_A_BOOK = 2
PROBLEMS_A_FOLDER = 3  # one change of style can break a whole folder in the same way


@dataclass(frozen=True)
class Release:
    acl2: str
    books: Path


def words(form: str) -> tuple[str, ...]:
    return tuple(token.text.lower() for _, token in tokens(without_local(form)))


def by_name(release: Release, book: str) -> dict[str | None, tuple[Index, list[str]]]:
    """Each theorem's place, and the events that end in it."""
    events = list(enumerate(load_book(release.books, book)[1]))
    found = [(index, leading_to(events, index)) for index in theorems(events)]
    return {form_name(forms[-1]): (index, forms) for index, forms in found}


def changes(old: Release, new: Release, book: str) -> Iterator[tuple[Index, Index, int]]:
    """For a theorem that says the same with another proof: its places, and the new run's length."""
    before, after = by_name(old, book), by_name(new, book)
    for name, (index, forms) in after.items():
        if name not in before:
            continue
        old_index, old_forms = before[name]
        added = 0
        known = {form_name(form) or words(form) for form in old_forms[-40:]} | before.keys()
        for form in reversed(forms[:-1]):
            if form_head(form) not in MENDS or (form_name(form) or words(form)) in known:
                break
            added += 1
        is_changed = added or words(forms[-1]) != words(old_forms[-1])
        if is_changed and words(bare(forms[-1])) == words(bare(old_forms[-1])):
            yield index, old_index, added


def broke(old: Release, new: Release, good: list[str], mended: list[str], added: int) -> bool:
    common, label = mended[: -1 - added], "acl2::|drift|"
    package = last_package(common)
    with started_acl2(new.acl2) as acl2:
        if "<passed>" not in acl2.load([*common, f"(acl2::deflabel {label})"], ""):
            return False
        if "<passed>" in acl2.load([package, good[-1]], ""):
            return False
        if "<passed>" not in acl2.load([package, *mended[-1 - added :]], ""):
            return False
    with started_acl2(old.acl2) as acl2:
        return "<passed>" in acl2.load(good, "")


def folder_of(book: str) -> str:
    return "/".join(book.split("/")[:-1][:2])


def find(old: Release, new: Release, names: list[str], kept: Counter[str]) -> Iterator[list[str]]:
    """Manifest rows, at most one a book."""
    for book in names:
        try:
            texts = {(side.books / f"{book}.lisp").read_bytes() for side in (old, new)}
            is_wanted = len(texts) == 2 and kept[folder_of(book)] < PROBLEMS_A_FOLDER
            if not is_wanted or is_heavy(new.books, book):
                continue
            changed = list(changes(old, new, book))
            tried = random.Random(book).sample(changed, min(len(changed), TRIES_A_BOOK))
            for index, old_index, added in tried:
                good, mended = script(old.books, book, old_index), script(new.books, book, index)
                if broke(old, new, good, mended, added):
                    kept[folder_of(book)] += 1
                    place, old_place = (".".join(map(str, i)) for i in (index, old_index))
                    name, kind = re.sub(r"\W", "-", f"{book}-{place}"), ("hints", "events")
                    target = (form_name(mended[-1]) or "").lower()
                    yield [name, kind[added > 0], book, target, place, str(added), old_place]
                    break
        except (BenchmarkError, LispSyntaxError, OSError, IndexError, RecursionError, TooSlow):
            continue


def extend(old: Release, new: Release, options: argparse.Namespace) -> None:
    if not options.manifest.exists():
        options.manifest.write_text("\t".join([*COLUMNS, "old_index"]) + "\n", encoding="utf-8")
    names = [name for name in certified_books(new.books) if part_of(name) == options.part]
    random.Random(options.seed).shuffle(names)
    done = [row["book"] for row in read_rows(options.manifest) if row["book"] in names]
    start = names.index(done[-1]) + 1 if done else 0
    found = find(old, new, names[start:], Counter(map(folder_of, done)))
    for row in itertools.islice(found, max(0, options.count - len(done))):
        with options.manifest.open("a", encoding="utf-8") as file:
            print(*row, sep="\t", file=file)


def write(old: Release, new: Release, manifest: Path, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for row in read_rows(manifest):
        good, mended = (
            script(side.books, row["book"], tuple(map(int, row[column].split("."))))
            for side, column in ((old, "old_index"), (new, "index"))
        )
        if {(form_name(forms[-1]) or "").lower() for forms in (good, mended)} != {row["target"]}:
            raise BenchmarkError(f"{row['id']}: these are not the books that it was found in")
        cut = len(mended) - 1 - int(row["removed"])
        write_forms(folder / f"{row['id']}.lisp", [*mended[:cut], good[-1]])
        write_forms(folder / f"{row['id']}.before.lisp", good)
        write_forms(folder / f"{row['id']}.answer.lisp", mended[cut:])
        write_forms(folder / f"{row['id']}.kind", [part_of(row["book"])])
        hidden = origin(new.books, row["book"], mended[-1])
        (folder / f"{row['id']}.book").write_text(hidden, encoding=ENCODING)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("old_acl2")
    parser.add_argument("new_acl2")
    commands = parser.add_subparsers(dest="command", required=True)
    finding, writing = commands.add_parser("find"), commands.add_parser("write")
    finding.add_argument("part", choices=PARTS)
    finding.add_argument("seed")
    finding.add_argument("count", type=int)
    finding.add_argument("manifest", type=Path)
    writing.add_argument("manifest", type=Path)
    writing.add_argument("folder", type=Path)
    options = parser.parse_args()
    try:
        old, new = (Release(p, find_system_books(p)) for p in (options.old_acl2, options.new_acl2))
        if options.command == "write":
            write(old, new, options.manifest, options.folder)
        else:
            extend(old, new, options)
    except BenchmarkError as error:
        print(error, file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
