"""Called by the launcher. A refusal is two lines of output: English, then Spanish."""

import sys
from pathlib import Path

from . import library, outline, pack, self_test


def main(arguments: list[str]) -> None:
    match arguments:
        case ["assemble", report, metadata, source, build]:
            library.link(Path(report), Path(metadata), Path(source), Path(build, "lib"))
            outline.write(Path(metadata), Path(build, "outline"))
        case ["self-test", build]:
            print(*self_test.fault(Path(build)) or (), sep="\n")
        case ["command", source, build, program]:
            library.link_command(Path(source), Path(build, "lib"), Path(program))
        case ["pack", file, home, std, build, *facts]:
            pack.write(Path(file), Path(home), Path(build), Path(std), pack.label(*facts))
        case ["unpack", file, home, std, *facts]:
            pack.read(Path(file), Path(home), Path(std), pack.label(*facts))
        case _:
            sys.exit("The launcher starts this program: use `cargo lab`.")


try:
    main(sys.argv[1:])
except pack.PackError as refusal:
    print(*refusal.args, sep="\n")
