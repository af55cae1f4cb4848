"""Jupyter's requests. ipykernel supplies the protocol, and aborts the queue after an error."""

import os
import select
import signal
import time
from contextlib import closing, suppress
from dataclasses import asdict
from functools import partial
from typing import Any

from ipykernel.kernelapp import IPKernelApp
from ipykernel.kernelbase import Kernel

from .checks import unjudged
from .engine import Engine, Json, Process, StoppedError
from .failures import NO_INPUT, Explainer, Failure, plain
from .hints import Hints
from .limits import Limited
from .output import Output, Progress
from .sliders import Cell, Run, Sliders
from .surroundings import obstacle
from .waiting import wait_for_build
from .wording import in_language

PAUSE_SECONDS = 0.05
ENGINE_STOPPED = (
    "The kernel's engine stopped, and its variables, functions and imports are gone. "
    "To get them back: Run > Run All Above Selected Cell.",
    "El motor del kernel se detuvo, y se perdieron las variables, las funciones y los `use`. "
    "Para recuperarlos, ejecuta de nuevo las celdas anteriores: "
    "Ejecutar > Ejecutar todo por encima de la celda seleccionada.",
)


class CotejoKernel(Kernel):
    implementation = "cotejo"
    implementation_version = "1"
    banner = "Rust (Cotejo), on evcxr"
    language_info = {  # noqa: RUF012 (ipykernel declares it on instances)
        "name": "Rust",
        "version": os.environ.get("COTEJO_RUST_VERSION", ""),
        "codemirror_mode": "rust",
        "file_extension": ".rs",
        "mimetype": "text/rust",
        "pygments_lexer": "rust",
    }

    msg_types = [*Kernel.msg_types, "comm_open", "comm_msg", "comm_close"]  # noqa: RUF012

    engine: Engine
    hints: Hints
    sliders: Sliders
    is_interrupted = False
    _language = os.environ["COTEJO_LANG"].strip().lower()
    _is_silent = False
    _deleted: frozenset[str] = frozenset()
    # The requests for a hint that have come since the last cell.
    _questions: frozenset[str] = frozenset()

    @property
    def kernel_info(self) -> Json:
        # ipykernel's own answer loads Python's debugger, and offers it.
        shared = ("implementation", "implementation_version", "language_info", "banner")
        return {name: getattr(self, name) for name in shared} | {
            "protocol_version": "5.3",
            "supported_features": [],
            "help_links": [],
        }

    async def shell_channel_thread_main(self, msg: Any) -> None:
        """Sees each request as it arrives, while an earlier one may still be under way."""
        with suppress(ValueError, KeyError, TypeError):
            assert self.session
            frames: list[Any] = self.session.feed_identities(msg, copy=False)[1]
            _signature, packed, *_ = frames
            header = self.session.unpack(bytes(packed))
            if header["msg_type"] in ("complete_request", "inspect_request"):
                self._questions |= {header["msg_id"]}
            elif header["msg_type"] in ("execute_request", "comm_msg"):
                self._questions = frozenset()
        await super().shell_channel_thread_main(msg)  # type: ignore[no-untyped-call]

    def wants_hint(self) -> bool:
        """A hint is given up when a cell comes after it, so that no cell waits for one."""
        request = self.get_parent()["header"]["msg_id"]  # type: ignore[no-untyped-call]
        return request in self._questions and not self.is_interrupted

    def pre_handler_hook(self) -> None:
        self.is_interrupted = False
        self._note_interrupts()

    def post_handler_hook(self) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)

    def _note_interrupts(self) -> None:
        signal.signal(signal.SIGINT, lambda *_: setattr(self, "is_interrupted", True))

    async def do_execute(
        self, code: str, silent: bool, *_: Any, allow_stdin: bool = False, **__: Any
    ) -> Json:
        self._is_silent, self._allow_stdin = silent, allow_stdin
        self.hints.hold_off()
        metadata = self.get_parent().get("metadata") or {}  # type: ignore[no-untyped-call]
        cell = Cell(code, metadata)
        run = self.sliders.begin(cell, self._publish)
        failure = (self._wait() or self._run(cell, run)) if code.strip() else None
        run.finish()
        self.hints.warm_up_when_idle()
        reply = {"execution_count": self.execution_count, "payload": [], "user_expressions": {}}
        if failure is None:
            return {"status": "ok", **reply}
        self._publish("error", asdict(failure))
        return {"status": "error", **reply, **asdict(failure)}

    def comm_open(self, _stream: Any, _ident: Any, message: Json) -> None:
        """The kernel offers no comm of its own, and the protocol asks it to say so."""
        self.sliders.close(message["content"]["comm_id"])

    def comm_close(self, _stream: Any, _ident: Any, message: Json) -> None:
        self.sliders.forget(message["content"]["comm_id"])

    def comm_msg(self, _stream: Any, _ident: Any, message: Json) -> None:
        content = message["content"]
        if cell := self.sliders.receive(content["comm_id"], content.get("data", {})):
            self._is_silent = self._allow_stdin = False
            run = self.sliders.begin(cell, self._publish)
            if failure := self._run(cell, run):
                run.publish("error", asdict(failure))
            run.finish()

    async def do_complete(self, code: str, cursor_pos: int) -> Json:
        return self.hints.complete(code, cursor_pos)

    async def do_inspect(self, code: str, cursor_pos: int, *_: Any, **__: Any) -> Json:
        return self.hints.inspect(code, cursor_pos)

    async def do_is_complete(self, code: str) -> Json:
        unclosed = sum(map(code.count, "([{")) - sum(map(code.count, ")]}"))
        if unclosed > 0:
            return {"status": "incomplete", "indent": "    " * unclosed}
        return {"status": "complete" if unclosed == 0 else "invalid"}

    async def do_shutdown(self, restart: bool) -> Json:
        # Ends a cell that is running, which would hold the shutdown up.
        if self.engine.process:
            self.engine.process.signal(signal.SIGKILL)
        return {"status": "ok", "restart": restart}

    def _publish(self, kind: str, content: Json) -> None:
        if not self._is_silent:
            self.send(kind, content, {})

    def send(self, kind: str, content: Json, metadata: Json) -> None:
        self.send_response(self.iopub_socket, kind, content, metadata=metadata)  # type: ignore[no-untyped-call]

    def _wait(self) -> Failure | None:
        if self.engine.process is None and (problem := obstacle(self.engine.folder)):
            return plain("KernelError", in_language(problem, self._language))
        if self.engine.is_built():
            return None
        progress = Progress(self._publish)
        failure = wait_for_build(
            self.engine, self._language, progress.show, lambda: self.is_interrupted
        )
        progress.remove()
        return failure

    def _origin(self, metadata: Json) -> Json:
        """What `lab/engine/answers.rs` needs of the metadata that JupyterLab sends with a cell."""
        # Every cell of one Run All names the same deleted cells, which may be back by now.
        deleted = frozenset(_texts(metadata, "deletedCells"))
        newly_deleted, self._deleted = deleted - self._deleted, deleted
        cell = metadata.get("cellId")
        return {
            "id": cell if isinstance(cell, str) else None,
            "is_solution": "solution" in _texts(metadata, "tags"),
            "deleted": sorted(newly_deleted),
        }

    def _run(self, cell: Cell, run: Run) -> Failure | None:
        limited = Limited(run.publish, self._language)
        output = Output(self.engine.stdout, self.engine.stderr, limited.publish, run.add_slider)
        code, metadata = cell.code, cell.metadata
        # The cells that had been deleted are news only once.
        cell.metadata = {key: value for key, value in metadata.items() if key != "deletedCells"}
        try:
            reply = self._reply_to({"text": code, "origin": self._origin(metadata)}, output)
        except StoppedError:
            self.engine.close()
            output.finish()
            return plain("Crash", in_language(ENGINE_STOPPED, self._language))
        value = output.finish() or reply.get("shown")
        limited.finish()
        self._language = reply.get("language") or self._language
        self.hints.scope = reply.get("scope", self.hints.scope)
        if verdict := unjudged(reply, "check" in _texts(metadata, "tags"), self._language):
            value, reply = verdict, {}
        trial = partial(self._try_to_compile, output)
        explainer = Explainer(reply, code, self._language, output.last_complaints, trial)
        failure = explainer.failure()
        if failure is None and (notes := explainer.notes()):
            output.print("\n".join([*notes, ""]), "stderr")
        if value:
            result = {"data": value, "metadata": {}, "execution_count": self.execution_count}
            limited.publish("execute_result", result)
        if seconds := reply.get("seconds"):
            output.print(f"{seconds:.3f} s\n", "stderr")
        return failure

    def _try_to_compile(self, output: Output, code: str) -> Json:
        try:
            return self._reply_to({"text": code, "is_trial": True}, output)
        except StoppedError:
            # The next cell finds that too, and says so.
            return {"failure": {}}

    def _reply_to(self, request: Json, output: Output) -> Json:
        process = self.engine.ready()
        if self.is_interrupted:
            return {"failure": {"kind": "interrupt"}}
        process.send(request)
        while "prompt" in (message := self._next_message(process, output)):
            process.send({"text": self._typed(process, output)})
        return message

    def _next_message(self, process: Process, output: Output) -> Json:
        pipes = [process.fileno(), self.engine.stdout, self.engine.stderr]
        while (message := process.receive()) is None:
            # Sent again and again, since one that falls between compiling and running is lost.
            if self.is_interrupted:
                process.signal(signal.SIGINT)
            ready = select.select(pipes, [], [], PAUSE_SECONDS)[0]
            if not ready:
                output.pause()
            elif pipes[0] not in ready:
                output.read()
                # Gathers a loop's many lines into few messages.
                time.sleep(PAUSE_SECONDS / 10)
        return message

    def _typed(self, process: Process, output: Output) -> str:
        """A line from the keyboard, in the form that `lab/cell/input.rs` reads."""
        output.read()
        output.pause()
        if not self._allow_stdin:
            output.print("\n".join([*in_language(NO_INPUT, self._language), ""]), "stderr")
            return "-"
        ask = self.getpass if output.is_password else self.raw_input
        prompt, output.prompt, output.is_password = output.prompt, "", False
        try:
            signal.signal(signal.SIGINT, signal.default_int_handler)
            return "+" + " ".join(ask(prompt).splitlines())
        except EOFError:
            return "."
        except KeyboardInterrupt:
            self.is_interrupted = True
            process.signal(signal.SIGINT)
            return "-"
        finally:
            self._note_interrupts()


def _texts(metadata: Json, key: str) -> list[str]:
    """A cell's metadata is the user's to edit, so it may have any shape."""
    found = metadata.get(key)
    return [item for item in found if isinstance(item, str)] if isinstance(found, list) else []


def serve(engine: Engine) -> None:
    app = IPKernelApp.instance(kernel_class=CotejoKernel, outstream_class=None, log_level="ERROR")
    app.initialize()
    kernel = app.kernel
    kernel.engine = engine
    kernel.sliders = Sliders(engine.slider_values, kernel.send)
    with closing(Hints(engine, kernel.wants_hint)) as kernel.hints:
        kernel.hints.warm_up_when_idle()
        app.start()
