# shellcheck shell=bash
# What the scripts share: sourcing it moves to the repository's root, and its functions install what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit
target=${CARGO_TARGET_DIR:-$PWD/target}
venv=$target/venv

say() { printf '%s: %s\n' "${0##*/}" "$*" >&2; }
die() { say "$@"; exit 1; }
have() { command -v "$1" >/dev/null; }
uses_apt() { have apt-get && have dpkg-query; }

as_root() {
    if ((EUID == 0)); then
        "$@"
    elif have sudo; then
        sudo "$@"
    else
        die "there is no sudo, so run this as root: $*"
    fi
}

apt_get() { as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=120 "$@" >&2; }
installed() { [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$1" 2>/dev/null) =~ (^|$'\n')installed ]]; }
offered() { [[ $(LC_ALL=C apt-cache policy "$1") =~ Candidate:\ [0-9] ]]; }

# Debian starts and enables a daemon as it installs it. The tests run their own, in a guest.
install_without_services() (
    policy=/usr/sbin/policy-rc.d
    if [[ ! -e $policy ]]; then
        trap 'as_root rm -f "$policy"' EXIT
        printf '#!/bin/sh\nexit 101\n' | as_root tee "$policy" >/dev/null
        as_root chmod +x "$policy"
    fi
    status=0
    apt_get install -y --no-install-recommends "$@" || status=$?
    for package; do
        [[ $package == osmo-stp || $package == freediameter* || $package == prometheus || $package == etcd-server ]] || continue
        for service in $(services_of "$package"); do disable_service "$service"; done
    done
    exit "$status"
)

services_of() {
    dpkg-query -L "$1" 2>/dev/null | sed -nE 's#.*/systemd/system/([^/@]+)\.service$#\1#p; s#^/etc/init\.d/##p' | sort -u
}

disable_service() {
    if [[ -d /run/systemd/system ]]; then
        as_root systemctl --quiet disable --now "$1"
    elif have systemctl; then
        as_root systemctl --quiet disable "$1"
    elif [[ -e /etc/init.d/$1 ]]; then
        as_root update-rc.d "$1" disable
    fi || say "warning: could not disable the service $1"
}

# packages required|optional NAME...: installs those that are missing.
packages() {
    local need=$1 package missing=() wanted=()
    shift
    for package; do installed "$package" || missing+=("$package"); done
    ((${#missing[@]})) || return 0
    if [[ -z ${lists_updated-} ]]; then
        apt_get update || say "warning: could not update every package list"
        lists_updated=yes
    fi
    for package in "${missing[@]}"; do
        if offered "$package"; then
            wanted+=("$package")
        elif [[ $need == optional ]]; then
            say "warning: this distribution has no $package, so the tests that need it will skip"
        else
            die "this distribution has no $package, which is needed"
        fi
    done
    ((${#wanted[@]})) || return 0
    say "installing ${wanted[*]}"
    install_without_services "${wanted[@]}" || die "could not install ${wanted[*]}"
}

rust_is_at_least() {
    local version
    have cargo && version=$(rustc --version 2>/dev/null | cut -d' ' -f2) &&
        printf '%s\n' "$1" "$version" | sort --version-sort --check=quiet
}

need_rust() {
    local least
    least=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' Cargo.toml)
    rust_is_at_least "$least" && return
    PATH=${CARGO_HOME:-$HOME/.cargo}/bin:$PATH
    rust_is_at_least "$least" && return
    if ! have rustup; then
        uses_apt || die "Rust $least or later is needed: see https://rustup.rs"
        packages required curl ca-certificates
        say "installing rustup in ${CARGO_HOME:-$HOME/.cargo}, as Rust $least or later is needed"
        curl --proto '=https' --tlsv1.2 -fsS https://sh.rustup.rs |
            RUSTUP_INIT_SKIP_PATH_CHECK=yes sh -s -- -qy --no-modify-path --default-toolchain none >&2 ||
            die "could not install rustup: see https://rustup.rs"
    fi
    # Chosen for this run alone: the user's default toolchain stays as it is.
    export RUSTUP_TOOLCHAIN=stable
    rust_is_at_least "$least" || rustup toolchain install stable --profile minimal -c clippy -c rustfmt >&2 ||
        die "could not install Rust $least or later with rustup"
}

need_build_tools() {
    if uses_apt; then
        packages required build-essential pkg-config libclang-dev libsqlite3-dev
        # One that was built from source will do.
        pkg-config --exists libdpdk || packages required libdpdk-dev
    elif ! have cc || ! have pkg-config || ! pkg-config --exists libdpdk sqlite3; then
        die "install a C compiler, pkg-config, libclang, and SQLite and DPDK 21.11 or later with their headers" \
            "(on Fedora: dnf install gcc pkgconf clang-devel sqlite-devel dpdk-devel)"
    fi
    need_rust
}

# Leaves the Python tools in $venv.
need_test_tools() {
    need_build_tools
    if uses_apt; then
        packages required python3-venv python3-dev libsctp-dev
        packages optional tshark user-mode-linux kmod iproute2 osmo-stp freediameterd freediameter-extensions \
            lksctp-tools ethtool nftables prometheus etcd-server etcd-client git man-db openssl
    else
        say "the tests need Python 3 with its headers and lksctp's. Some skip without tshark, User-Mode Linux, kmod," \
            "iproute2, osmo-stp, freeDiameter with its extensions, lksctp-tools, ethtool, nftables, Prometheus, etcd" \
            "or openssl"
    fi
    if ! cmp -s tests/requirements.txt "$venv/requirements.txt" || [[ ! -x $venv/bin/python ]]; then
        python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' || die "python-diameter needs Python 3.11 or later"
        say "installing the Python tools in $venv"
        python3 -m venv --clear "$venv"
        "$venv/bin/python" -m pip install --quiet --no-compile --disable-pip-version-check -r tests/requirements.txt
        cp tests/requirements.txt "$venv/"
    fi
}

need_lint_tools() {
    if ! have shellcheck; then
        uses_apt || die "install shellcheck"
        packages required shellcheck
    fi
    if ! { cargo fmt --version && cargo clippy --version; } &>/dev/null; then
        have rustup || die "install rustfmt and clippy"
        rustup component add rustfmt clippy
    fi
}

need_valgrind() {
    have valgrind && return
    uses_apt || die "install valgrind"
    packages required valgrind
}
