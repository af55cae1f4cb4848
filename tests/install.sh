#!/usr/bin/env bash
# Proves that the last commit installs from a packaged crate and from a git URL, that both commands
# then work with the source gone, and that another project can depend on the crate. Then proves
# that environment.yml is enough to write a report, which needs micromamba, mamba or conda.
# It reuses the tools and compiled dependencies in COTEJO_HOME.
set -euo pipefail

cd "$(dirname "$0")/.."
export COTEJO_OFFLINE=1 COTEJO_LANG=en
COTEJO_HOME=$(cargo lab run printenv COTEJO_HOME)
export COTEJO_HOME

work=$(mktemp -d)
name="cotejo-install-proof-$$"
server=
passed=0

forget_source() {
    local git="${CARGO_HOME:-$HOME/.cargo}/git"
    rm -rf "${work:?}/$name" "$git/db/$name-"* "$git/checkouts/$name-"*
}
clean_up() {
    [ -z "$server" ] || kill "$server" || true
    forget_source
    rm -rf "$work"
}
trap clean_up EXIT

check() {
    local claim=$1
    shift
    if ! "$@"; then
        echo "FAILED: $claim" >&2
        echo "$passed passed, 1 failed"
        exit 1
    fi
    echo "ok: $claim"
    passed=$((passed + 1))
}

# Only to shorten the proof: dependencies come ready, and the crate itself is not optimised.
mkdir "$work/target"
cp -a "$COTEJO_HOME/target/release" "$work/target/"
quickly=(--quiet --target-dir "$work/target" --config profile.release.package.cotejo.opt-level=0)

install_both_ways() {
    git clone --quiet . "$work/$name"
    (cd "$work/$name" && cargo package --quiet --no-verify --target-dir target)
    mkdir "$work/crate"
    tar -xzf "$work/$name"/target/package/cotejo-*.crate -C "$work/crate" --strip-components 1
    rm -rf "${work:?}/$name/target"
    cargo install --locked --path "$work/crate" --root "$work/package" "${quickly[@]}"
    cargo install --locked --git "file://$work/$name" --root "$work/git" "${quickly[@]}"
}

a_project_can_depend_on_it() {
    mkdir -p "$work/user/src" "$work/no-python"
    for program in python python3 jupyter; do
        printf '#!/bin/sh\ntouch "%s/was-called"; exit 1\n' "$work" > "$work/no-python/$program"
        chmod +x "$work/no-python/$program"
    done
    cp Cargo.lock "$work/user/"
    {
        printf '[package]\nname = "user"\nedition = "2024"\n'
        printf '[dependencies]\ncotejo = { path = "../crate" }\n'
        sed -n '/^\[profile.release/,$p' Cargo.toml
    } > "$work/user/Cargo.toml"
    cat > "$work/user/src/main.rs" <<'RUST'
use cotejo::prelude::*;

fn main() -> Result<()> {
    let data = prep(&load("clientes.csv")?, "compra")?;
    let result = evaluate(&train(&data, tree())?, &data)?;
    assert!(result.accuracy() > result.baseline_accuracy());
    Ok(())
}
RUST
    write_table "$work/user"
    (cd "$work/user" && PATH="$work/no-python:$PATH" cargo run --release "${quickly[@]}") &&
        [ ! -e "$work/was-called" ]
}

write_table() {
    awk 'BEGIN {
        print "edad,año,compra"
        for (i = 0; i < 200; i++) print 20 + i % 50 "," 2000 + i % 7 "," (i % 50 > 25 ? "sí" : "no")
    }' > "$1/clientes.csv"
}

compares_a_file() {
    write_table .
    "$@" compare clientes.csv --target compra --models tree --json | grep '"rows": *200' > /dev/null
}

serves_the_notebooks() {
    local token="$RANDOM$RANDOM$RANDOM" url=
    : > "$work/lab.log"
    JUPYTER_TOKEN=$token "$1" --no-browser > "$work/lab.log" 2>&1 &
    server=$!
    until url=$(grep -m 1 -o 'http://127.0.0.1:[0-9]*' "$work/lab.log"); do
        kill -0 "$server" || { cat "$work/lab.log"; return 1; }
        sleep 1
    done
    get() { curl --silent --fail --noproxy '*' --max-time 60 "$url/$1?token=$token"; }
    get lab | grep JupyterLab > /dev/null &&
        get api/contents | grep '\.ipynb' > /dev/null &&
        get api/kernelspecs | grep 'Rust (Cotejo)' > /dev/null &&
        kill "$server" && wait "$server" && server=
}

registers_the_kernel() {
    local spec=env/share/jupyter/kernels/cotejo/kernel.json
    "$1" register --prefix env && [ -f $spec ] && "$1" register --prefix env --remove && [ ! -e $spec ]
}

holds_a_report() {
    grep -l '<table' reports/*.html > /dev/null
}

# Its environment and its build are kept in COTEJO_HOME, since another Rust builds polars again.
conda_is_enough_for_a_report() {
    local kept="$COTEJO_HOME/conda" conda
    conda=$(command -v micromamba || command -v mamba || command -v conda) || return 1
    git clone --quiet . "$work/conda"
    if [ ! -x "$kept/env/bin/cargo" ] || ! cmp -s environment.yml "$kept/environment.yml"; then
        rm -rf "$kept/env"
        (cd "$work/conda" && "$conda" env create --quiet --yes --prefix "$kept/env" --file environment.yml) ||
            return 1
        cp environment.yml "$kept/"
    fi
    in_conda() { (cd "$work/conda" && COTEJO_HOME="$kept/home" "$conda" run --prefix "$kept/env" "$@"); }
    [ "$(in_conda rustc --print=sysroot)" = "$kept/env" ] &&
        in_conda cargo lab report 00 &&
        (cd "$work/conda" && holds_a_report)
}

check "environment.yml is enough for a report" conda_is_enough_for_a_report
install_both_ways
check "another project uses the crate without Python" a_project_can_depend_on_it
lessons=$(cd "$work/crate/notebooks" && ls)
forget_source
rm -rf "$work/crate" "$work/user" "$work/target"

for way in package git; do
    mkdir "$work/práctica de $way"
    cd "$work/práctica de $way"
    lab="$work/$way/bin/cotejo-lab"
    check "$way: JupyterLab opens from an empty folder" serves_the_notebooks "$lab"
    check "$way: the notebooks are written out" [ "$(ls notebooks)" = "$lessons" ]
    check "$way: so is the manual" [ -f docs/glossary.md ]
    edited=$(find notebooks -name '00-*.ipynb')
    echo "my work" > "$edited"
    check "$way: the report is exported" "$lab" report
    check "$way: the report has its tables" holds_a_report
    check "$way: an edited notebook is kept" [ "$(cat "$edited")" = "my work" ]
    check "$way: cotejo compares a file" compares_a_file "$work/$way/bin/cotejo"
    check "$way: so does cotejo-lab cotejo" compares_a_file "$lab" cotejo
    check "$way: the kernel is registered and removed" registers_the_kernel "$lab"
done
echo "$passed passed, 0 failed"
