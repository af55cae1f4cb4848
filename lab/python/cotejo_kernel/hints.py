"""Completion and Shift+Tab."""

import os
import re
import subprocess
import threading
from collections.abc import Callable

from .engine import Engine, Json, Process, StoppedError

# Long enough for Run All to send its next cell.
IDLE_SECONDS = 1.5
WARM_UP = 'cotejo::prep(&cotejo::load("")?, "")?.classes().to_vec().'
KINDS = {"fn": "function", "me": "function", "ma": "function", "md": "module", "kw": "keyword"}
KINDS |= dict.fromkeys(("st", "en", "tt", "ta", "bt"), "class")


class Hints:
    """The analyser takes seconds to read the libraries, so it starts at the first pause."""

    def __init__(self, engine: Engine, is_wanted: Callable[[], bool]) -> None:
        self.scope: Json = {"items": "", "parameters": "", "dependencies": ""}
        self._engine = engine
        self._is_wanted = is_wanted
        self._process: Process | None = None
        self._unanswered = 0
        self._timer: threading.Timer | None = None
        self._turn = threading.Lock()

    def warm_up_when_idle(self) -> None:
        self.hold_off()
        if self._process is None and os.environ.get("COTEJO_WARM_UP") != "0":
            self._timer = threading.Timer(IDLE_SECONDS, self._warm_up)
            self._timer.daemon = True
            self._timer.start()

    def hold_off(self) -> None:
        if self._timer:
            self._timer.cancel()

    def complete(self, code: str, cursor: int) -> Json:
        answer = self._ask("complete", code, cursor)
        found = {match["text"]: match for match in answer.get("matches", [])}
        span = {"start": cursor - len(answer.get("typed", "")), "end": cursor}
        kinds = [
            span
            | {
                "text": name,
                "type": KINDS.get(match["type"], "instance"),
                "signature": _tidy(match["signature"] or ""),
            }
            for name, match in found.items()
        ]
        return {
            "status": "ok",
            "matches": list(found),
            "cursor_start": span["start"],
            "cursor_end": cursor,
            "metadata": {"_jupyter_types_experimental": kinds},
        }

    def inspect(self, code: str, cursor: int) -> Json:
        markdown = self._ask("inspect", code, cursor).get("markdown")
        data = {}
        if markdown:
            markdown = re.sub(r"^\s*```rust\n[\w:]+\n```\s*(?=```)", "", _tidy(markdown))
            # rustdoc hides these lines of an example, and links these names.
            markdown = re.sub(r"(?m)^# .*[;{}(>].*\n|^#\n", "", markdown)
            markdown = re.sub(r"\[(`[^`]+`)\](\([\w:!]+\))?", r"\1", markdown)
            plain = re.sub(r"(?m)^(```\w*|---)\n?", "", markdown).strip()
            data = {"text/plain": re.sub(r"\n{3,}", "\n\n", plain), "text/markdown": markdown}
        return {"status": "ok", "found": bool(data), "data": data, "metadata": {}}

    def close(self) -> None:
        self.hold_off()
        if self._process:
            self._process.close()
        self._process, self._unanswered = None, 0

    def _warm_up(self) -> None:
        with self._turn:
            if self._process is None and self._engine.is_built():
                self._send("complete", WARM_UP, len(WARM_UP))

    def _send(self, question: str, code: str, cursor: int) -> Process:
        if self._process is None:
            env = {"COTEJO_WORK": str(self._engine.folder)}
            self._process = Process([self._engine.program, "hints"], env, stderr=subprocess.DEVNULL)
            self._process.lower_priority()
        position = len(code[:cursor].encode(errors="replace"))
        self._process.send(self.scope | {"question": question, "code": code, "cursor": position})
        self._unanswered += 1
        return self._process

    def _ask(self, question: str, code: str, cursor: int) -> Json:
        with self._turn:
            if not self._engine.is_built():
                return {}
            process = self._send(question, code, cursor)
            try:
                while self._is_wanted():
                    if (answer := process.receive(0.02)) is not None:
                        self._unanswered -= 1
                        if not self._unanswered:
                            return answer
            except StoppedError:
                self.close()
            return {}


def _tidy(text: str) -> str:
    """Without the defaults that rust-analyzer spells out, and that nobody writes."""
    return text.replace(", Global>", ">")
