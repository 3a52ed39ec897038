#!/usr/bin/env bash
# Builds a recent ACL2 on SBCL from Debian's packages, unless that is done, and prints the program's
# path. Its community books come certified. The system's own packages stay as they are,
# except that SBCL is installed if it is missing.
#
#   ACL2ML_ACL2=$(scripts/build-acl2-sbcl.sh [--release 8.6] [FOLDER]) scripts/test.sh
set -euo pipefail
release=8.7
if [ "${1:-}" = --release ]; then
    release=${2:-}
    shift $(($# < 2 ? $# : 2))
fi
folder=$(realpath -m "${1:-${XDG_CACHE_HOME:-$HOME/.cache}/acl2ml-sbcl}")
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"
[[ $release =~ ^[0-9]+\.[0-9]+$ && $# -le 1 && ${1:-} != -* ]] ||
    fail "usage: build-acl2-sbcl.sh [--release 8.6] [FOLDER]"

# A release moves down this list as Debian ages.
suites=(unstable testing stable oldstable)
packages=(acl2-source acl2-books-source acl2-books-certs)

# Runs apt-get or apt-cache on the sources, lists and cache in the current folder.
private() {
    "$1" -o "Dir::Etc::SourceList=$PWD/sources.list" -o "Dir::Etc::SourceParts=$PWD/parts" \
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD/cache" -o Dir::State::status=/dev/null \
        -o Acquire::Languages=none -o "APT::Sandbox::User=$(id -un)" "${@:2}"
}

# download MIRROR SUITE: fetches the suite's current revision of the release, if it has one.
download() {
    local revision
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $1 $2 main" >sources.list
    private apt-get update -qq || return
    revision=$(private apt-cache madison acl2-source | awk '{ print $3 }' |
        grep -m 1 "^${release/./\\.}[^0-9]") || return
    echo "Fetching ACL2 $revision from Debian $2" >&2
    rm -f ./*.deb
    private apt-get download -qq "${packages[@]/%/=$revision}"
}

# The one that the system uses, if apt has fetched its lists.
debian_mirror() {
    # shellcheck disable=SC2016
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p
}

unpack() {
    local mirror suite package
    mkdir -p apt/{lists/partial,cache,parts}
    cd apt
    [ -n "$(debian_mirror)" ] || as_root apt-get update -qq >&2
    mirror=$(debian_mirror)
    [ -n "$mirror" ] || fail "apt has no source for Debian; set ACL2ML_ACL2 to an ACL2 of your own"
    for suite in "${suites[@]}" ''; do
        [ -n "$suite" ] || fail "cannot fetch ACL2 $release from any of Debian's ${suites[*]}." \
            "Ask for another --release, or set ACL2ML_ACL2 to an ACL2 of your own."
        if download "$mirror" "$suite" >&2; then break; fi
    done
    # This keeps the files' dates, which the certificates may record.
    for package in *.deb; do dpkg-deb -x "$package" root; done
    mv root/usr/share/acl2-*/* ..
    cd ..
    rm -rf apt acl2r.lisp acl2-proclaims.lisp
    # Debian's package lacks this file of all 256 characters.
    perl -e 'print map chr, 0..255' >acl2-characters
}

# With --disable-debugger, which the image would keep, a reader error would end ACL2.
in_sbcl() {
    echo "(load \"init.lisp\") (in-package \"ACL2\") $1" | ACL2_SNAPSHOT_INFO=NONE \
        sbcl --dynamic-space-size 4000 --control-stack-size 64 --tls-limit 16384 --no-userinit
}

has apt-get || fail "this needs Debian's apt; elsewhere, set ACL2ML_ACL2 to an ACL2 of your own"
need sbcl sbcl
need perl perl-base
# An image runs only on the SBCL that saved it.
folder+=/$release-$(sbcl --version | tr -cs 'A-Za-z0-9.' -)build
mkdir -p "${folder%/*}"
exec 9>"$folder.lock"
flock 9

if [ ! -x "$folder/saved_acl2" ]; then
    echo "Building ACL2 $release on SBCL in $folder" >&2
    rm -rf "$folder"
    mkdir "$folder"
    cd "$folder"
    unpack
    {
        in_sbcl '(compile-acl2) (exit-lisp)'
        in_sbcl "(save-acl2 '(initialize-acl2 'include-book *acl2-pass-2-files*) \"saved_acl2\")"
    } >build.log 2>&1 || true
    [ -f nsaved_acl2 ] || fail "the build failed; see $folder/build.log"
    mv nsaved_acl2.core saved_acl2.core
    mv nsaved_acl2 saved_acl2
fi
echo "$folder/saved_acl2"
