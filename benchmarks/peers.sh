# What the scripts that race other libraries share. Each peer has a prefix of its own under
# ODELITH_PEERS, since their dependencies need not agree.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
peers=$(realpath -m "${ODELITH_PEERS:-$root/build/peers}")
export LC_ALL=C

declare -A peer_packages=([sundials]="sundials" [cmdstan]="cmdstan" [desolve]="r-desolve"
    [heyoka]="heyoka gxx_linux-64=15 libboost-devel tbb-devel")
declare -A peer_folder=([sundials]=include/cvodes [cmdstan]=bin/cmdstan [heyoka]=include/heyoka
    [desolve]=lib/R/library/deSolve)

have_peer() { [[ -d $peers/$1/${peer_folder[$1]} ]]; }

# Installs conda-forge's build, or says why the rows against it will be missing.
install_peer() {
    have_peer "$1" && return
    if ! command -v micromamba >/dev/null; then
        echo "The rows against $1 are skipped: it is not in $peers/$1, and micromamba is not on the PATH"
        return
    fi
    echo "installing conda-forge's $1 in $peers/$1" >&2
    micromamba create -q -y -p "$peers/$1" -c conda-forge ${peer_packages[$1]} >&2 ||
        echo "The rows against $1 are skipped: micromamba could not install it"
}

prefix_of() { if have_peer "$1"; then echo "$peers/$1"; fi; }

configure() {
    cmake -S "$root" --preset bench --log-level=WARNING -DODELITH_SUNDIALS="$(prefix_of sundials)" \
        -DODELITH_HEYOKA="$(prefix_of heyoka)" >/dev/null
}

build() {
    cmake --build "$root/build/bench" -j "${JOBS:-$(getconf _NPROCESSORS_ONLN)}" --target "$@" |
        sed -u '/^ninja: no work to do/d' >&2
}
