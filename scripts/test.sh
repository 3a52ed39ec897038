#!/usr/bin/env bash
# Sets up what is missing and runs the tests. Arguments go to `cargo test`.
# The tests use the ACL2 in $ACL2ML_ACL2, or else `acl2`.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

set_up
need patch patch
need ps procps
need emacs emacs-nox
# Emacs has Eglot from version 29.
emacs --batch --eval "(require 'eglot)" 2>/dev/null || install_packages elpa-eglot

# The official MCP SDK, as the client of tests/servers.
mcp_version=2.4.0
client=${CARGO_TARGET_DIR:-$PWD/target}/mcp-client
if ! compgen -G "$client/lib/*/site-packages/mcp-$mcp_version.dist-info" >/dev/null; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages python3-venv
    python3 -m venv --clear "$client"
    "$client/bin/pip" install --quiet --disable-pip-version-check --no-compile "mcp==$mcp_version"
fi

cargo test --locked --no-fail-fast "$@"
