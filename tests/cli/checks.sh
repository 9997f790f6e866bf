# shellcheck shell=bash
# What the command line's tests share. They run in a folder of their own.
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work" || exit
failures=0

fail() {
    echo "FAILED: $last: $*"
    head -n 20 out err
    failures=$((failures + 1))
}

# exits CODE COMMAND...: runs it, and keeps its two streams in the files out and err.
exits() {
    last=${*:2}
    "${@:2}" >out 2>err
    local code=$?
    ((code == $1)) || fail "exit code $code, not $1"
}

holds() { grep -qE -- "$2" "$1" || fail "$1 lacks $2"; }
empty() { [[ ! -s $1 ]] || fail "$1 is not empty"; }
conclude() { exit $((failures > 0)); }
