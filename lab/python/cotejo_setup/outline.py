"""What completion reads in place of the helper's two hundred crates: the source of the few whose
types a notebook can hold. It is never compiled."""

import json
from pathlib import Path

from .library import keep

OUTLINED = {
    "linfa",
    "linfa-kernel",
    "linfa-logistic",
    "linfa-svm",
    "linfa-trees",
    "ndarray",
    "num-traits",
    "plotters",
    "polars",
    "polars-core",
    "polars-error",
    "polars-lazy",
    "polars-ops",
    "polars-plan",
    "polars-schema",
    "polars-utils",
}


def write(metadata: Path, outline: Path) -> None:
    """`metadata` holds what `cargo metadata` printed."""
    graph = json.loads(metadata.read_text(encoding="utf-8"))
    packages = {package["id"]: package for package in graph["packages"]}
    nodes = {node["id"]: node for node in graph["resolve"]["nodes"]}
    waiting = [graph["resolve"]["root"]]
    while waiting:
        package = packages[waiting.pop()]
        node, folder = nodes[package["id"]], outline / package["name"]
        if folder.exists():
            continue
        features = [name for name in node["features"] if name != "default"]
        # JSON's strings and lists of strings are also TOML's.
        lines = [
            "[package]",
            *(f"{key} = {json.dumps(package[key])}" for key in ("name", "version", "edition")),
            "[features]",
            f"default = {json.dumps(features)}",
            *(f"{json.dumps(name)} = []" for name in features),
            "[dependencies]",
        ]
        for edge in node["deps"]:
            name = packages[edge["pkg"]]["name"]
            if name in OUTLINED and any(use["kind"] is None for use in edge["dep_kinds"]):
                lines.append(f'{edge["name"]} = {{ package = "{name}", path = "../{name}" }}')
                waiting.append(edge["pkg"])
        source = Path(package["manifest_path"]).with_name("src")
        for file in source.rglob("*.rs"):
            keep(file, folder / "src" / file.relative_to(source))
        (folder / "Cargo.toml").write_text("\n".join(lines), encoding="utf-8")
