# Sourced by run and check: `use_environment FOLDER EXTRAS` makes a virtual environment on first
# use, installs again when pyproject.toml changes, and puts it on PATH.
root=$(cd "$(dirname "$0")/.." && pwd)

use_environment() {
    folder=$root/$1
    if ! cmp -s "$root/pyproject.toml" "$folder/installed.toml"; then
        python=${PYTHON:-python3}
        if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
            echo "refdarp needs Python 3.11 or later: set PYTHON to one." >&2
            exit 2
        fi
        echo "Setting up $1 (first use only)..." >&2
        "$python" -m venv "$folder" >&2
        if ! "$folder/bin/python" -m pip install --editable "$root$2" >"$folder/pip.log" 2>&1; then
            cat "$folder/pip.log" >&2
            exit 2
        fi
        cp "$root/pyproject.toml" "$folder/installed.toml"
    fi
    PATH=$folder/bin:$PATH
}
