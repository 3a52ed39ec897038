#!/usr/bin/env bash
# Installs the last commit outside the checkout, by `cargo install --git` and from the archive that
# `cargo package` makes. With each, it runs the wrapper, `acl2ml repair` and the include hook.
set -euo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/lib.sh"

set_up
acl2=$(command -v "${ACL2ML_ACL2:-acl2}")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# Both builds share their dependencies.
export CARGO_TARGET_DIR=$scratch/target

git init -q -b main "$scratch/repository"
git -C "$scratch/repository" pull -q "$PWD" HEAD
cp examples/fibonacci.lisp "$scratch"
cd "$scratch"
cargo install --locked --git "file://$scratch/repository" --root from-git
(cd repository && cargo package --locked --no-verify)
tar xzf target/package/acl2ml-*.crate
cargo install --locked --path acl2ml-[0-9]* --root from-archive
# Nothing installed may need its sources.
rm -rf repository acl2ml-[0-9]* target

# repairs PROGRAM [FIRST-COMMAND]: does :ml-accept leave the theorem proved?
repairs() {
    local status=0
    printf '%s\n' "${2:-}" '(ld "fibonacci.lisp")' :ml-accept \
        "(good-bye (if (getpropc 'fib-correct 'theorem) 43 1))" |
        timeout -s KILL 120 "$1" >log 2>&1 || status=$?
    [ $status = 43 ] || { tail -n 40 log; fail "no repair through $1 ${2:-}"; }
}

for root in from-git from-archive; do
    (
        export PATH=$scratch/$root/bin:$PATH ACL2ML_HOME=$scratch/$root/home
        export XDG_CACHE_HOME=$scratch/$root/cache
        repairs acl2ml-wrap
        acl2ml repair fibonacci.lisp
        acl2ml books install "$root/books"
        repairs "$acl2" "(include-book \"$root/books/acl2ml\" :ttags :all)"
    )
    echo "$root: the wrapper, repair and the include hook work"
done
