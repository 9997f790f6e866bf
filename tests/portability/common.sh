# What the scripts beside this one share. Each works in a fresh folder under build/portability.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$root/build/portability/$(basename "$0")
jobs=${JOBS:-$(getconf _NPROCESSORS_ONLN)}
rm -rf "$work" && mkdir -p "$work" && cd "$work"

strict=(-std=c++20 -Werror -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow
    -Wold-style-cast -Wnon-virtual-dtor -Wundef -I"$root/include" -I"$root/tests" -I"$root/examples")
libraries=(-lfmt)
debian=(-isystem /usr/include/eigen3)
first_model=$root/examples/first_model.cpp
sweep=$root/tests/portability/sweep.cpp

# For -include: one parse then checks every public header.
(cd "$root/include" && printf '#include <%s>\n' odelith/*.hpp) | grep -v mpi.hpp >every_header.hpp

# Runs a command in the background, with at most $jobs at a time. `finish` waits for them all.
running=0
spawn() {
    ((running < jobs)) || reap
    ("$@" || touch failed) &
    ((++running))
}
reap() { wait -n || true; running=$((running - 1)); }
finish() {
    wait
    running=0
    [[ ! -e failed ]]
}

# check_first_model COMMAND...
check_first_model() {
    local said
    said=$("$@")
    echo "$said"
    [[ $said == "day 30: {S: 0.2464, I: 0.2900, R: 0.4636}" ]]
}

# Debian keeps the libraries' headers beside the C library's, which another target must not see.
gather_headers() {
    mkdir libraries
    ln -s /usr/include/{boost,catch2,CLI,concepts,fmt,meta,range,std} /usr/include/eigen3/* libraries
    cross=(-isystem libraries -DFMT_HEADER_ONLY -static -pthread)
    libraries=()
}

# build_tests PROGRAM 'FOLDER/NAME ...' COMPILER FLAGS...: links those unit tests as one program.
build_tests() {
    local name objects=()
    for name in $2 support/main; do
        objects+=("$1-${name/\//-}.o")
        spawn "${@:3}" -c "$root/tests/$name.cpp" -o "${objects[-1]}"
    done
    finish
    "${@:3}" "${objects[@]}" "${libraries[@]}" -o "$1"
}
