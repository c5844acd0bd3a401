# shellcheck shell=bash
# Installs what the other scripts need, and only what is missing. They source it from the root.

# Whether what a Debian package provides is on this machine, however it got here.
is_present() {
    case $1 in
    verilator) command -v "${VERILATOR:-verilator}" ;;
    g++) command -v c++ ;;
    gtkwave) command -v vcd2fst ;;
    # Ubuntu's chromium-browser is there even when the snap that it stands for is not.
    chromium) chromium --version || chromium-browser --version || google-chrome --version ;;
    flashrom) command -v flashrom || [ -x /usr/sbin/flashrom ] ;;
    python3-venv) python3 -c 'import ensurepip' ;;
    time) [ -x /usr/bin/time ] ;;
    libclang-dev)
        [ -n "${LIBCLANG_PATH:-}" ] || compgen -G '/usr/lib*/llvm*/lib*/libclang.so*' ||
            compgen -G '/usr/lib*/libclang.so*' ||
            compgen -G '/Library/Developer/CommandLineTools/usr/lib/libclang.dylib'
        ;;
    *) command -v "$1" ;;
    esac >/dev/null 2>&1
}

# need PACKAGE...: by their Debian names. It talks on standard error, which keeps reports clean.
need() {
    local package missing=() as_root=()
    for package in "$@"; do
        is_present "$package" || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0

    if ! command -v apt-get >/dev/null; then
        echo "Install these with your system's package manager, and run this again." >&2
        echo "Their Debian names are: ${missing[*]}" >&2
        exit 2
    fi
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    echo "Installing with apt-get: ${missing[*]}" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

need_build_tools() {
    if ! command -v cargo >/dev/null; then
        echo "norbench needs Rust. Install it with rustup, and run this again." >&2
        exit 2
    fi
    need verilator g++ libclang-dev
}

need_test_tools() {
    need_build_tools
    need make iverilog gtkwave sigrok-cli flashrom
    need_browser
}

# Ubuntu has Chromium only as a snap, which cannot see /tmp.
need_browser() {
    local as_root=()
    [ ! -d /snap/bin ] || PATH=$PATH:/snap/bin
    if ! grep -qsE '^ID=ubuntu$' /etc/os-release; then
        need chromium
    elif ! is_present chromium; then
        [ "$(id -u)" = 0 ] || as_root=(sudo)
        echo "Installing with snap: chromium" >&2
        if ! "${as_root[@]}" snap install chromium >&2; then
            echo "The tests need a browser. Install Google Chrome, and run this again." >&2
            exit 2
        fi
        PATH=$PATH:/snap/bin
    fi
    if [ "$(command -v chromium)" = /snap/bin/chromium ]; then
        export TMPDIR=$HOME/snap/chromium/common/tmp
        mkdir -p "$TMPDIR"
    fi
}

# need_conda NAME[=VERSION]: keeps a conda-forge package in target/tools, and prints its folder.
# Without a version, it looks for the newest each time.
need_conda() {
    local home=$PWD/target/tools/conda-${1/=/-}
    if [[ $1 != *=* || ! -e $home/installed ]]; then
        if ! command -v micromamba >/dev/null; then
            echo "This needs micromamba, to get $1 from conda-forge. Install it, and run this again." >&2
            exit 2
        fi
        echo "Installing with micromamba, into $home: $1" >&2
        rm -rf "$home"
        micromamba create --quiet --yes --prefix "$home" --override-channels --channel conda-forge \
            "$1" >&2 && touch "$home/installed" || return
    fi
    echo "$home"
}

# need_python NAME REQUIREMENT...: keeps PyPI packages in target/tools/NAME, and prints that path.
need_python() {
    local home=$PWD/target/tools/$1
    shift
    if [ "$(cat "$home/installed" 2>/dev/null)" != "$*" ]; then
        need python3-venv
        echo "Installing with pip, into $home: $*" >&2
        python3 -m venv --clear "$home" >&2 &&
            "$home/bin/pip" install --quiet --disable-pip-version-check "$@" >&2 &&
            echo "$*" >"$home/installed" || return
    fi
    echo "$home"
}

# need_cargo NAME VERSION: puts that version of a Cargo subcommand on the PATH, from target/tools.
need_cargo() {
    PATH=$PWD/target/tools/bin:$PATH
    [ "$(cargo "$1" --version 2>/dev/null)" != "cargo-$1 $2" ] || return 0
    echo "Installing with cargo, into target/tools: cargo-$1 $2" >&2
    cargo install --quiet --locked --debug --force --root target/tools "cargo-$1@$2"
}
