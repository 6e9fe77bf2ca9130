# Sourced by the other scripts, which set $root to the checkout.

# prepare_environment NAME EXTRAS
# Installs the checkout with EXTRAS in the virtual environment $root/NAME, unless that is done already,
# and sets $python to its interpreter. It leaves stdin and stdout alone: they belong to the command.
prepare_environment() {
    local folder="$root/$1" extras="$2"
    local stamp="$folder/installed-$extras" wanted
    python="$folder/bin/python"
    # An environment breaks when it is moved, and goes stale when the dependencies change.
    wanted="$root $(cksum <"$root/pyproject.toml")"
    is_ready() { [[ -x "$python" && -f "$stamp" && "$(<"$stamp")" == "$wanted" ]]; }
    is_ready && return

    if ! python3 -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        echo "mkcs-exact needs Python 3.11 or later as python3" >&2
        exit 2
    fi
    mkdir -p "$folder"
    (
        # Two first runs at once take turns, where the system has flock.
        if command -v flock >/dev/null; then flock 9; fi
        is_ready && exit
        echo "Installing mkcs-exact and its dependencies in $folder; this takes a minute or two"
        python3 -m venv "$folder"
        cd "$root"
        "$python" -m pip install --quiet --disable-pip-version-check --editable ".[$extras]"
        echo "$wanted" >"$stamp"
    ) 9>"$folder/lock" </dev/null >&2
}
