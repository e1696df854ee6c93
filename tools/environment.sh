# Sourced by the scripts in this folder. `use_environment FOLDER [EXTRA...]` puts a virtual
# environment on PATH. It installs whatever is missing there, and again when pyproject.toml changes.
root=$(cd "$(dirname "$0")/.." && pwd)

use_environment() {
    folder=$root/$1
    shift
    if ! cmp -s "$root/pyproject.toml" "$folder/installed.toml"; then
        python=${PYTHON:-python3}
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "refdarp needs Python 3.11 or later: set PYTHON to one." >&2
            exit 2
        fi
        "$python" -m venv "$folder" >&2
        rm -f "$folder"/has-*
        install_extras "$@"
        cp "$root/pyproject.toml" "$folder/installed.toml"
    fi
    for wanted in "$@"; do
        [ -e "$folder/has-$wanted" ] || install_extras "$@"
    done
    PATH=$folder/bin:$PATH
    unset PYTHONDONTWRITEBYTECODE  # or every start would compile the packages again
}

install_extras() {
    extras=$(echo "$@" | tr ' ' ,)
    echo "Installing refdarp${extras:+[$extras]} in ${folder##*/} (first use only)..." >&2
    # --no-compile: most installed modules are never imported, and Python compiles the others.
    if ! "$folder/bin/python" -m pip install --no-compile --editable "$root${extras:+[$extras]}" \
        </dev/null >"$folder/pip.log" 2>&1; then
        cat "$folder/pip.log" >&2
        exit 2
    fi
    for extra in "$@"; do touch "$folder/has-$extra"; done
}
