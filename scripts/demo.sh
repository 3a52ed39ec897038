#!/usr/bin/env bash
# Sets up what is missing, builds the programs, and shows a proof failing and being repaired.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

set_up
cargo build --release --locked
programs=${CARGO_TARGET_DIR:-target}/release

# The demonstration neither reads nor changes the user's library and settings.
ACL2ML_HOME=$(mktemp -d)
export ACL2ML_HOME
trap 'rm -rf "$ACL2ML_HOME"' EXIT

session() {
    echo '(set-gag-mode nil)'
    echo "(set-inhibit-output-lst '(proof-tree prove event summary observation warning))"
    # Enough for a slow or busy machine.
    echo ':ml-set budget 60'
    echo '(ld "examples/fibonacci.lisp" :ld-pre-eval-print t :ld-verbose nil :ld-prompt nil)'
    echo '(cw "~%Now :ml-accept~%")'
    echo ':ml-accept'
    echo ':pe fib-correct'
    echo "(good-bye (if (getpropc 'fib-correct 'theorem) 0 1))"
}
session | "$programs/acl2ml-wrap" || fail "FIB-CORRECT was not repaired"
echo
echo "FIB-CORRECT is proved. For a session of your own, run $programs/acl2ml-wrap"
