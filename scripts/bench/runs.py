"""Run `acl2ml repair` on problems and read its record, without the scorer's check in plain ACL2."""

import argparse
import json
import os
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from lisp_forms import split_forms
from score import ACL2_SECONDS, ENCODING, STEP_LIMIT, run


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folders", type=Path, nargs="+")
    parser.add_argument("--tool", default="target/release/acl2ml", type=os.path.abspath)
    parser.add_argument("--acl2", default="acl2")
    parser.add_argument("--budget", default=10.0, type=float, help="seconds of search a problem")
    parser.add_argument("--only", default="", help="a pattern that problem names must contain")
    parser.add_argument(
        "--own-folder", action="store_true", help="use the index, as score.py does with this flag"
    )
    return parser


def problems(options: argparse.Namespace) -> list[Path]:
    return [
        path
        for folder in options.folders
        for path in sorted(folder.glob("*.lisp"))
        if not path.name.endswith(".answer.lisp") and re.search(options.only, path.stem)
    ]


def forms_of(problem: Path) -> list[str]:
    return [form.text for form in split_forms(problem.read_text(encoding=ENCODING))]


def repair(
    problem: Path, options: argparse.Namespace, launcher: Sequence[str] = ()
) -> dict[str, Any]:
    """The last record, or an empty one. The launcher's words go before the command."""
    *prefix, target = forms_of(problem)
    command = [*launcher, options.tool, "repair", "problem.lisp", "--json", "--acl2", options.acl2]
    command += ["--budget", f"{options.budget:g}"]
    with tempfile.TemporaryDirectory() as folder:
        text = "\n\n".join([*prefix, STEP_LIMIT, target]) + "\n"
        Path(folder, "problem.lisp").write_text(text, encoding=ENCODING)
        limit = ACL2_SECONDS + 2 * options.budget
        origin, skip = problem.with_suffix(".book"), "" if options.own_folder else "."
        if options.own_folder and origin.exists():
            skip = ":".join(origin.read_text(encoding=ENCODING).split())
        records = run(command, "", Path(folder), limit, skip).stdout.splitlines()
    record: dict[str, Any] = json.loads(records[-1]) if records else {}
    return record
