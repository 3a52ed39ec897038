#!/usr/bin/env python3
"""Measures what the wrapper costs a session, each figure beside plain ACL2's. Linux only."""

import argparse
import os
import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

BOOKS = ["sorting/perm", "arithmetic/equalities", "arithmetic/mod-gcd", "std/lists/rev"]
FAILURE = "(thm (equal (append x y) (append y x)))\n"
DONE = "finished-so-far"


def timed(command: list[str], script: str, folder: Path, status: int) -> float:
    start = time.perf_counter()
    result = subprocess.run(
        command, input=script.encode(), cwd=folder, capture_output=True, timeout=120, check=False
    )
    if result.returncode != status:
        raise SystemExit(f"{command} failed:\n{result.stdout[-2000:].decode('latin-1')}")
    return time.perf_counter() - start


def medians(
    commands: list[list[str]], script: str, folder: Path, status: int, runs: int
) -> list[float]:
    """Alternates the commands, so that a change in load hits them alike."""
    rounds = [[timed(command, script, folder, status) for command in commands] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def certification(
    commands: list[list[str]], books: Path, folder: Path, runs: int
) -> tuple[float, float]:
    """Certifies copies of community books, which include the installed ones."""
    plain = wrapped = 0.0
    for book in BOOKS:
        source = books / f"{book}.lisp"
        place = folder / source.stem
        place.mkdir()
        text = source.read_text("latin-1")
        for sibling in source.parent.glob("*.lisp"):
            old = f'(include-book "{sibling.stem}"'
            text = text.replace(old, f'(include-book "{sibling.with_suffix("")}"')
        (place / "book.lisp").write_text(text, "latin-1")
        script = (
            '(include-book "cowles/portcullis" :dir :system)\n'
            '(er-progn (certify-book "book" ? nil) (value (exit 43)))\n'
        )
        times = medians(commands, script, place, 43, runs)
        plain, wrapped = plain + times[0], wrapped + times[1]
    return plain, wrapped


def resident_mb(pid: int) -> float:
    pages = int(Path(f"/proc/{pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def memory(command: list[str], batches: list[int]) -> list[tuple[float, int]]:
    """The process's resident size and its open descriptors after each batch of failures."""
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.stdin and process.stdout
        figures = []
        for failures in batches:
            for command_text in [""] + [FAILURE] * failures:
                process.stdin.write(f'{command_text}(cw "~%{DONE}~%")\n'.encode())
                process.stdin.flush()
                if DONE.encode() + b"\n" not in process.stdout:
                    raise SystemExit(f"{command} ended early")
            time.sleep(0.2)
            figures.append((resident_mb(process.pid), len(os.listdir(f"/proc/{process.pid}/fd"))))
        process.communicate()
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wrap", default="target/release/acl2ml-wrap")
    parser.add_argument("--acl2", default=os.environ.get("ACL2ML_ACL2", "acl2"))
    parser.add_argument("--runs", type=int, default=3, help="of each certification")
    parser.add_argument("--failures", type=int, default=1000)
    args = parser.parse_args()
    wrap, acl2 = shutil.which(args.wrap), shutil.which(args.acl2)
    if not wrap or not acl2:
        raise SystemExit(f"cannot find {args.acl2 if wrap else args.wrap}")
    commands = [[os.path.abspath(acl2)], [os.path.abspath(wrap), os.path.abspath(acl2)]]

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.update(
            ACL2ML_HOME=str(folder / "home"), ACL2_CUSTOMIZATION="NONE", ACL2ML_SKIP_BOOKS="."
        )
        # This also fills the cache of the compiled hook.
        banner = subprocess.run(commands[1], input=b"", capture_output=True, check=True).stdout
        books = Path(banner.decode("latin-1").split('System books directory "')[1].split('"')[0])
        start = medians(commands, "(good-bye)\n", folder, 0, 7 * args.runs)
        plain, wrapped = certification(commands, books, folder, args.runs)
        [(acl2_idle, _)] = memory(commands[0], [0])
        warm_up = args.failures // 10
        idle, early, late = memory(commands[1], [0, warm_up, args.failures - warm_up])

    rows = [
        ("Figure", "Baseline", "Measured", "Difference"),
        ("---",) * 4,
        (
            "Start and exit: plain, wrapped",
            f"{start[0] * 1000:.0f} ms",
            f"{start[1] * 1000:.0f} ms",
            f"{(start[1] - start[0]) * 1000:+.0f} ms",
        ),
        (
            f"Certifying {len(BOOKS)} books: plain, wrapped",
            f"{plain:.2f} s",
            f"{wrapped:.2f} s",
            f"{wrapped / plain:.3f} times",
        ),
        ("Idle memory: ACL2, the wrapper", f"{acl2_idle:.0f} MB", f"{idle[0]:.1f} MB", ""),
        (
            f"The wrapper's memory after {warm_up} and {args.failures} failures",
            f"{early[0]:.1f} MB",
            f"{late[0]:.1f} MB",
            f"{late[0] - early[0]:+.1f} MB",
        ),
        ("Its open descriptors then", str(early[1]), str(late[1]), f"{late[1] - early[1]:+}"),
    ]
    for row in rows:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
