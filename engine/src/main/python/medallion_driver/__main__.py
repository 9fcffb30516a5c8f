"""Answers each line of JSON on standard input with one on standard output."""

import json
import os
import queue
import shutil
import signal
import sys
import threading
import traceback
from pathlib import Path
from typing import Any

from medallion_driver import checks
from medallion_driver.sources import Sources, UserError


def read_requests(stream: Any, requests: "queue.Queue[dict[str, Any]]", folder: Path) -> None:
    """Input ends when the engine does, however it ends. Whatever the user's code has started goes too."""
    for line in stream:
        requests.put(json.loads(line))
    shutil.rmtree(folder, ignore_errors=True)
    os.killpg(0, signal.SIGKILL)


def failure(error: BaseException) -> dict[str, Any]:
    text = "".join(traceback.format_exception(error))
    print(text, file=sys.stderr)
    if isinstance(error, UserError):
        return {"error": str(error), "traceback": text + error.frame}
    message = error.msg if isinstance(error, SyntaxError) else str(error).strip()
    return {"error": type(error).__name__ + (f": {message}" if message else ""), "traceback": text}


def main() -> None:
    # Ctrl-C is the engine's to handle, which may want to finish its batch.
    os.setsid()
    folder = Path(sys.argv[1])
    # The user's print and input must not touch the engine's two pipes.
    asked, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    requests: queue.Queue[dict[str, Any]] = queue.Queue()
    threading.Thread(target=read_requests, args=(asked, requests, folder), daemon=True).start()

    calls = None
    while True:
        request = requests.get()
        try:
            if calls is None:
                sources = Sources(request["python"].get("modules", {}), request["tables"])
                checks.require_packages(request, sources)
                from medallion_driver.calls import Calls

                calls = Calls(sources)
                answer: dict[str, Any] = {}
            else:
                answer = calls.answer(request)
        except BaseException as error:
            answer = failure(error)
        print(json.dumps(answer), file=answers, flush=True)


main()
