"""The `lmd` command. Exit 0: a valid plan. 1: no valid plan. 2: bad input."""

import io
import os
import sys
from collections.abc import Sequence

from lmd_core.cli.console import left_out_hint, say
from lmd_core.cli.parser import parse
from lmd_core.cli.reading import question_text
from lmd_core.errors import InputError, NoPlanError
from lmd_core.sheets import Question

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that lacks ğ must not lose the plan
    args = parse(arguments)
    try:
        with args.stack:
            return int(args.command(args))
    except NoPlanError as error:
        say(f"{error}{left_out_hint(error)}", error=True)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Question as question:  # one that needs the sheet together with the settings
        say(f"Error: {question_text(question, '')}", error=True)
        return 2
    except (InputError, OSError) as error:
        say(f"Error: {error}", error=True)
        return 2
    except KeyboardInterrupt:
        say("Interrupted.", error=True)
        return INTERRUPTED
    except Exception as error:
        if os.environ.get("LMD_DEBUG"):
            raise
        fault = f"{type(error).__name__}: {error}"
        say(f"Unexpected fault ({fault}). Set LMD_DEBUG=1 for details, and report it.", error=True)
        return 1
