# shellcheck shell=bash
# What the other scripts share. Sourcing this moves to the root of the checkout.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

fail() {
    echo "${0##*/}: $*" >&2
    exit 1
}

has() {
    command -v "$1" >/dev/null
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif has sudo; then
        sudo "$@"
    else
        fail "run this as root first: $*"
    fi
}

is_installed() {
    [ "$(dpkg-query -W -f '${db:Status-Status}' "${1%%=*}" 2>/dev/null)" = installed ]
}

# Installs those of the Debian packages that are missing.
install_packages() {
    local package missing=()
    for package in "$@"; do
        is_installed "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    has apt-get || fail "this is not Debian, so please install these yourself: ${missing[*]}"
    echo "Installing ${missing[*]}" >&2
    as_root apt-get update -qq >&2
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# need COMMAND PACKAGE...: installs the packages unless the command is there.
need() {
    has "$1" || install_packages "${@:2}"
}

# An ACL2 that is already there stays as it is. Debian's gets the books of its own version.
need_acl2() {
    local version
    if [ -n "${ACL2ML_ACL2:-}" ]; then
        has "$ACL2ML_ACL2" || fail "\$ACL2ML_ACL2 is $ACL2ML_ACL2, which is not a program"
    elif ! has acl2; then
        install_packages acl2 acl2-books acl2-books-certs acl2-books-source
    elif is_installed acl2 && [ "$(command -v acl2)" -ef /usr/bin/acl2 ]; then
        version=$(dpkg-query -W -f '${Version}' acl2)
        install_packages {acl2-books,acl2-books-certs,acl2-books-source}"=$version"
    fi
}

# What building and running need. gcc links the programs, and ACL2 on GCL compiles with it.
set_up() {
    has cargo || PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
    has cargo || fail "Rust 1.88 or later is needed; rustup installs it (https://rustup.rs)"
    need gcc gcc libc6-dev
    need_acl2
}
