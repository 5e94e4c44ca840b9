# script-version: 2.0
"""Loaded before the user's script, under either Catalyst API.

Left alone, ParaView ends the process when a script exits, aborts it when there is no display, and
reports success when a script raises or asks for the wrong channel. This wraps the functions by
which ParaView calls a script, and hands each such failure to hjlab in an environment variable.
"""

import os
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any

from paraview import catalyst, servermanager, simple
from paraview.catalyst import detail, v2_internals

CHANNEL = "grid"
options = catalyst.Options()


class Refusal(Exception):
    """A failure that needs no traceback."""


class Script:
    """What is known of the script that was loaded last."""

    path = ""
    has_channel = False
    options: Any = None
    # The folder of the run that it saw last.
    folder = Path.cwd()


def describe(error: BaseException) -> str:
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, SystemExit):
        return f"called exit({error.code!r}); a script must return, not exit"
    lines = [
        f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == Script.path
    ]
    raised = f"raised {type(error).__name__}: {error}" + (f" (line {lines[-1]})" if lines else "")
    # A wrong channel gives an empty source, and most scripts then fail in some obscure way.
    return f"{wrong_channel()}; it then {raised}" if wrong_channel() else raised


def wrong_channel() -> str:
    """An unknown channel's name makes an ordinary, empty source."""
    names = [
        name
        for (name, _), source in simple.GetSources().items()
        if name != CHANNEL and source.GetXMLName().endswith(("Producer", "Reader"))
    ]
    if Script.has_channel or not names:
        return ""
    return f'asks for the channel "{names[0]}", but the channel is named "{CHANNEL}"'


def guarded(call: Callable[..., Any]) -> Callable[..., Any]:
    def wrapper(*arguments: Any) -> Any:
        try:
            return call(*arguments)
        except BaseException as error:
            message = f"the script {Script.path} {describe(error)}"
            os.putenv("HJLAB_CATALYST_FAILURE", message.replace("\0", " "))
            raise RuntimeError(message) from (error if isinstance(error, Exception) else None)

    return wrapper


def load(name: str, original: Any = v2_internals.import_and_validate) -> Any:
    if Script.path:
        simple.ResetSession()
    Script.path = catalyst.get_script_filename()
    Script.has_channel = False
    sys.path.append(os.path.dirname(Script.path))
    module = original(name)
    if hasattr(module, "DoCoProcessing"):
        raise Refusal("is a version 1 Catalyst script; export it again with ParaView 5.9 or later")
    if not v2_internals.has_customized_execution(module) and wrong_channel():
        raise Refusal(wrong_channel())
    Script.options = module.options
    if address := os.environ.get("HJLAB_CATALYST_LIVE"):
        module.options.EnableCatalystLive = 1
        module.options.CatalystLiveURL = address
    elif module.options.EnableCatalystLive:
        # hjlab reports whether Live connects. This leaves os.environ as it is.
        os.putenv("HJLAB_CATALYST_LIVE", module.options.CatalystLiveURL or "localhost")
    # The working folder is SCHEME/RESOLUTION/catalyst. An absolute folder must keep runs apart too.
    extracts = Path(module.options.ExtractsOutputDirectory or "")
    if extracts.is_absolute() and detail.IsLegacyCatalystAdaptor():
        module.options.ExtractsOutputDirectory = str(extracts.joinpath(*Path.cwd().parts[-3:-1]))
    return module


def restart_trigger(owner: Any, name: str) -> None:
    """A trigger that remembers the last run's end time would never fire again."""
    slot = owner.SMProxy.GetProperty(name)
    used = slot.GetProxy(0)
    fresh = servermanager.ProxyManager().NewProxy(used.GetXMLGroup(), used.GetXMLName())
    fresh.Copy(used)
    slot.SetProxy(0, fresh)


def notice_new_run(info: Any) -> None:
    """Under Catalyst 2 the script is not loaded again for a new run."""
    if Script.folder == Path.cwd():
        return
    Script.folder = Path.cwd()
    restart_trigger(Script.options, "GlobalTrigger")
    extracts = Path(Script.options.ExtractsOutputDirectory or "")
    for extractor in servermanager.ProxyManager().GetProxiesInGroup("extractors").values():
        if extracts.is_absolute():
            raise Refusal("would overwrite the last run's extracts; give it a relative folder")
        # ParaView makes it only once.
        extracts.mkdir(parents=True, exist_ok=True)
        restart_trigger(extractor, "Trigger")


def execute(module: Any, original: Any = v2_internals.do_catalyst_execute) -> Any:
    result = original(module)
    if module.__name__ != __name__ and wrong_channel():
        raise Refusal(wrong_channel())
    return result


def create_producer(name: str, original: Any = detail.CreateProducer) -> Any:
    Script.has_channel = True
    producer = original(name)
    if detail.IsLegacyCatalystAdaptor():
        # ParaView hands it the first frame twice, and it would warn that time stands still.
        producer.GetClientSideObject().AddObserver("WarningEvent", lambda *event: None)
    return producer


def refuse_view(*arguments: Any, **keywords: Any) -> None:
    raise Refusal("makes a view, but " + os.environ["HJLAB_CATALYST_NO_VIEWS"])


def exit_now(status: int, original: Any = os._exit, host: int = os.getpid()) -> None:
    (sys.exit if os.getpid() == host else original)(status)


v2_internals.import_and_validate = guarded(load)
v2_internals.do_catalyst_execute = guarded(execute)
for name in ("do_catalyst_initialize", "do_request_data_description", "do_catalyst_finalize"):
    setattr(v2_internals, name, guarded(getattr(v2_internals, name)))
detail.CreateProducer = create_producer
if not detail.IsLegacyCatalystAdaptor():
    catalyst_execute = notice_new_run
os._exit = exit_now  # type: ignore[assignment]
if os.environ.get("HJLAB_CATALYST_NO_VIEWS"):
    servermanager._create_view = refuse_view
