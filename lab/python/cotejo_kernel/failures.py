"""What the kernel says when a cell goes wrong, in English and Spanish."""

import re
import signal
from dataclasses import dataclass

from .engine import Json

Pair = tuple[str, str]
RED, BOLD, PLAIN = "\x1b[31m", "\x1b[1m", "\x1b[0m"

VARIABLES_GONE = (
    "The variables are gone. To get them back: Run > Run All Above Selected Cell.",
    "Las variables se perdieron. Para recuperarlas, ejecuta de nuevo las celdas anteriores: "
    "Ejecutar > Ejecutar todo por encima de la celda seleccionada.",
)
NO_INPUT = (
    "This cell reads the keyboard, and nobody can type here. Put the value in the code.",
    "Esta celda lee del teclado, y aquí nadie puede escribir. Pon el valor en el código.",
)
ADVICE = {
    "moved": (
        "`{name}` was moved, and a value has one owner: lend it with `&{name}`, or pass "
        "`{name}.clone()`.",
        "`{name}` se movió, y cada valor tiene un solo dueño: préstalo con `&{name}` o pasa "
        "`{name}.clone()`.",
    ),
    "borrow": (
        "`{name}` borrows from another value, so it cannot outlive its cell: end it with "
        "`.to_owned()`, or use an owning form such as `data.feature_names()`.",
        "`{name}` toma prestado otro valor, así que no dura más que su celda: termínalo con "
        "`.to_owned()` o usa una forma que devuelva una copia, como `data.feature_names()`.",
    ),
    "closure": (
        "`{name}` is or holds a closure, so it cannot outlive its cell: write a `fn`, or use "
        "`Box<dyn Fn(…) -> …>`; end an iterator with `.collect::<Vec<_>>()`.",
        "`{name}` es o contiene un closure, así que no dura más que su celda: escribe una `fn` o "
        "usa `Box<dyn Fn(…) -> …>`; si es un iterador, termínalo con `.collect::<Vec<_>>()`.",
    ),
    "cell_failed": (
        "The cell that defines `{name}` failed: fix it and run it again.",
        "La celda que define `{name}` falló: corrígela y vuelve a ejecutarla.",
    ),
    "type_changed": (
        "The type of `{name}` was defined anew: run the cell that makes `{name}` again.",
        "El tipo de `{name}` se redefinió: vuelve a ejecutar la celda que crea `{name}`.",
    ),
    "process_ended": VARIABLES_GONE,
    "question_mark": (
        "This is a `Result`, which may hold an error: put `?` after the call that made it.",
        "Esto es un `Result`, que puede contener un error: pon `?` tras la llamada que lo produjo.",
    ),
    "float": (
        "Rust never mixes integers and floats: write `2.0` for `2`, or convert with `as f64`.",
        "Rust no mezcla enteros con decimales: escribe `2.0` en vez de `2`, o convierte con "
        "`as f64`.",
    ),
    "polars": (
        "polars' expressions are an add-on: run `cargo lab polars` once, start JupyterLab again, "
        "and write `use cotejo::polars::prelude::*;`.",
        "Las expresiones de polars son un complemento: ejecuta `cargo lab polars` una vez, abre "
        "de nuevo JupyterLab y escribe `use cotejo::polars::prelude::*;`.",
    ),
}
ALSO_RUN_AGAIN = ("Then run the cell that made it again.", "Luego repite la celda que lo creó.")
RESULT = r"`&?(?:mut )?(?:[\w:]+::)?Result<"
FLOAT = r"(?:f64|f32|\{float\}|floating-point number)"
INTEGER = r"(?:[iu](?:8|16|32|64|128|size)|\{integer\}|integer)"
MISTAKES = {
    "polars": r"no method named `lazy` found|(?:function|import) `[\w:]*\b(?:col|lit|when|lazy)`"
    r"|(?:type|import) `[\w:]*\b(?:LazyFrame|IntoLazy|Expr)`",
    "question_mark": rf"(?:found|for enum|on type|for reference) (?:enum |reference )?{RESULT}"
    rf"|^(?:the trait bound |cannot \w+ (?:.* )?)?{RESULT}",
    "float": rf"expected `?{FLOAT}`?, found `?{INTEGER}|expected `?{INTEGER}`?, found `?{FLOAT}"
    rf"|no implementation for `&?(?:{FLOAT} \S+ &?{INTEGER}|{INTEGER} \S+ &?{FLOAT})`"
    rf"|`{FLOAT}: \w+<{INTEGER}>`",
}


@dataclass
class Failure:
    """An error, in the form of Jupyter's reply."""

    ename: str
    evalue: str
    traceback: list[str]


def in_language(pair: Pair, language: str, **values: object) -> list[str]:
    english, spanish = (text.format(**values) for text in pair)
    return {"es": [spanish], "both": [english, spanish]}.get(language, [english])


def plain(name: str, lines: list[str]) -> Failure:
    return Failure(name, lines[0], [f"{RED}{lines[0]}{PLAIN}", *lines[1:]])


class Explainer:
    """Words one reply of the engine's."""

    def __init__(self, reply: Json, code: str, language: str, complaints: str) -> None:
        self._reply = reply
        self._lines = code.split("\n")
        self._language = language
        self._complaints = complaints

    def notes(self) -> list[str]:
        """On each new variable that later cells will not have."""
        unkept = self._reply.get("unkept", {}).items()
        return [line for name, loss in unkept for line in self._say(ADVICE[loss], name=name)]

    def failure(self) -> Failure | None:
        match self._reply.get("failure"):
            case None:
                return None
            case {"kind": "compile", "problems": problems}:
                return self._rejected(problems)
            case {"kind": "unnameable", "types": types}:
                lines = [f"Error: `{name}`: {kind}" for name, kind in types.items()]
                return plain("CompileError", lines + _bold(self.notes()))
            case {"kind": "panic" | "error" as kind, "message": message} as stop:
                name = kind.capitalize()
                heading = f"{RED}{name}:{PLAIN} {message or ''}"
                return Failure(name, message or "", [heading, *self._place(stop)])
            case {"kind": "interrupt"} as stop:
                kept = (
                    "Interrupted. The variables are kept.",
                    "Interrumpida. Las variables se conservan.",
                )
                return plain("Interrupted", self._say(kept) + self._place(stop))
            case {"kind": "killed"}:
                stopped = (
                    "Interrupted. The cell could only be stopped by ending its process.",
                    "Interrumpida. Para detener la celda hubo que terminar su proceso.",
                )
                return plain("Interrupted", self._say(stopped) + self._say(VARIABLES_GONE))
            case {"kind": "crash", "message": status}:
                return plain("Crash", self._crash(status) + self._say(VARIABLES_GONE))
            case other:
                return plain("KernelError", [str(other.get("message"))])

    def _say(self, pair: Pair, **values: object) -> list[str]:
        return in_language(pair, self._language, **values)

    def _rejected(self, problems: list[Json]) -> Failure:
        lines, given = [], []
        # A borrow that cannot be kept breaks several rules at once. One is enough to read.
        problems = problems[:1] if self._reply.get("unkept") else problems
        for problem in problems:
            advice = [line for line in self._advice(problem) if line not in given]
            lines += [problem["drawing"], *_bold(advice)]
            given += advice
        first = problems[0]["message"] if problems else ""
        return Failure("CompileError", first, lines + _bold(self.notes()))

    def _advice(self, problem: Json) -> list[str]:
        quoted = re.search(r"`(\w+)", problem["message"])
        name = quoted[1] if quoted else "x"
        if problem["code"] == "E0382":
            return self._say(ADVICE["moved"], name=name)
        loss = self._reply.get("lost", {}).get(name)
        if loss and problem["code"] in ("E0423", "E0425"):
            advice = self._say(ADVICE[loss], name=name)
            again = self._say(ALSO_RUN_AGAIN)
            return [*map("{} {}".format, advice, again)] if loss == "moved" else advice
        said = "\n".join([problem["message"], *problem["remarks"]])
        found = (key for key, words in MISTAKES.items() if re.search(words, said, re.MULTILINE))
        return next((self._say(ADVICE[key]) for key in found), [])

    def _place(self, stop: Json) -> list[str]:
        number = stop.get("line", 0)
        if not 0 < number <= len(self._lines):
            return []
        word = " · ".join(self._say(("line", "línea")))
        lines = [f"  {word} {number} │ {self._lines[number - 1].strip()}"]
        if inside := stop.get("inside"):
            lines.append(f"  {' · '.join(self._say(('in', 'en')))} │ {inside}")
        return lines

    def _crash(self, status: str) -> list[str]:
        if "has overflowed its stack" in self._complaints:
            overflow = (
                "Stack overflow: a function calls itself without end, or an array is too large "
                "and should be a `Vec`.",
                "Desbordamiento de pila: una función se llama a sí misma sin fin, o un arreglo es "
                "demasiado grande y debería ser un `Vec`.",
            )
            return self._say(overflow)
        if (
            "memory allocation of" in self._complaints
            or f"signal: {signal.SIGKILL.value} " in status
        ):
            memory = (
                "The cell's process was killed, most likely for lack of memory.",
                "El proceso de la celda fue terminado, probablemente por falta de memoria.",
            )
            return self._say(memory)
        ended = ("The cell's process ended ({how}).", "El proceso de la celda terminó ({how}).")
        return self._say(ended, how=status.rpartition("with status: ")[2])


def _bold(lines: list[str]) -> list[str]:
    return [f"{BOLD}→ {line}{PLAIN}" for line in lines]
