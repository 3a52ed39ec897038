#!/usr/bin/env bash
# Builds Debian's ACL2 sources on SBCL, unless that is done, and prints the program's path.
#
#   ACL2ML_ACL2=$(scripts/build-acl2-sbcl.sh [FOLDER]) scripts/test.sh
set -euo pipefail
folder=$(realpath -m "${1:-${XDG_CACHE_HOME:-$HOME/.cache}/acl2ml-sbcl}")
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

install_packages sbcl acl2-source acl2-books-source acl2-books-certs
sources=$(dirname "$(dpkg -L acl2-source | grep '/axioms.lisp$')")
# An image runs only on the SBCL that saved it.
folder+=/$(dpkg-query -W -f '${Version}_' acl2-source sbcl | tr -c 'A-Za-z0-9._' -)build

# With --disable-debugger, which the image would keep, a reader error would end ACL2.
in_sbcl() {
    echo "(load \"init.lisp\") (in-package \"ACL2\") $1" |
        sbcl --dynamic-space-size 4000 --control-stack-size 64 --tls-limit 16384 --no-userinit
}

if [ ! -x "$folder/saved_acl2" ]; then
    echo "Building ACL2 on SBCL in $folder" >&2
    mkdir -p "$folder"
    cd "$folder"
    cp "$sources"/*.lisp .
    rm -f acl2r.lisp acl2-proclaims.lisp nsaved_acl2
    # Debian's package lacks this file of all 256 characters.
    perl -e 'print map chr, 0..255' >acl2-characters
    {
        in_sbcl '(compile-acl2) (exit-lisp)'
        in_sbcl "(save-acl2 '(initialize-acl2 'include-book *acl2-pass-2-files*) \"saved_acl2\")"
    } >build.log 2>&1 || true
    [ -f nsaved_acl2 ] || fail "the build failed; see $folder/build.log"
    # Debian's certificates hold for this image only if the books keep their own path.
    sed -i "2i export ACL2_SYSTEM_BOOKS=$sources/books" nsaved_acl2
    mv nsaved_acl2.core saved_acl2.core
    mv nsaved_acl2 saved_acl2
fi
echo "$folder/saved_acl2"
