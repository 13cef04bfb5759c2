#!/usr/bin/env python3
"""Writes src/lcdqual*.rs from the public items of a released commit, and checks them against it.

Usage: generate.py COMMIT WORK_FOLDER. The commit is unpacked and built in WORK_FOLDER.
"""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path

from rust_syntax import Json, tagged
from uses import Uses

HERE = Path(__file__).resolve().parent
NEEDED = tomllib.loads((HERE / "Cargo.toml").read_text())["dependencies"]
CRATES = [name.replace("-", "_") for name in NEEDED if name.startswith("lcdqual")]


def exports(crate: Json, module: Json, path: str) -> Iterator[tuple[str, Json]]:
    """Each item that a user can name in `module`, with the path that names it."""
    for number in module["inner"]["module"]["items"]:
        item = crate["index"][str(number)]
        (kind, inner), name = tagged(item["inner"]), item["name"]
        if kind == "use":
            # An item of another crate is not in the index, and is checked with its own crate.
            item, name = crate["index"].get(str(inner["id"]), item), inner["name"]
            if inner["is_glob"]:
                yield from exports(crate, item, path)
                continue
        if "module" in item["inner"]:
            yield from exports(crate, item, f"{path}::{name}")
        else:
            yield f"{path}::{name}", item


def document(commit: str, work: Path) -> dict[str, Json]:
    if not (work / "Cargo.toml").exists():
        work.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "archive", commit], cwd=HERE.parents[1], check=True, stdout=subprocess.PIPE)
        subprocess.run(["tar", "x"], cwd=work, input=archive.stdout, check=True)
    files = {name: work / f"target/doc/{name}.json" for name in CRATES}
    if not all(file.exists() for file in files.values()):
        flags = "-Z unstable-options --output-format json --document-hidden-items"
        environment = {**os.environ, "RUSTC_BOOTSTRAP": "1", "RUSTDOCFLAGS": flags}
        subprocess.run(["cargo", "doc", "--workspace", "--lib", "--no-deps"], cwd=work, env=environment, check=True)
    return {name: json.loads(file.read_text()) for name, file in files.items()}


def main(commit: str, work: Path) -> None:
    crates = document(commit, work)
    items = {name: list(exports(own, own["index"][str(own["root"])], name)) for name, own in crates.items()}
    exported = {
        tuple(crates[name]["paths"][str(item["id"])]["path"]): path
        for name in crates
        for path, item in items[name]
        if "use" not in item["inner"]
    }
    for name, crate in crates.items():
        lines = [f"// Written by generate.py from commit {commit}. Do not edit.", "use crate::*;"]
        for path, item in sorted(items[name], key=lambda pair: pair[0]):
            lines += [f"const _: () = {{ {use} }};" for use in Uses(crate, exported).of(path, item)]
        (HERE / f"src/{name}.rs").write_text("\n".join(lines) + "\n")
    shutil.copytree(HERE, work / "harness/released-api", dirs_exist_ok=True)
    subprocess.run(["cargo", "check", "-p", "lcdqual-released-api"], cwd=work, check=True)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
