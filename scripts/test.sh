#!/usr/bin/env bash
# Sets up what is missing and runs the tests. Arguments go to `cargo test`.
# The tests use the ACL2 in $ACL2ML_ACL2, or else `acl2`.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

set_up
need tmux tmux
need patch patch
need ps procps
cargo test --locked --no-fail-fast "$@"
