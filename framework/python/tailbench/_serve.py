"""Turns a plain function into a plugin."""

from __future__ import annotations

import dataclasses
import inspect
import json
import math
import os
import random
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterable, Mapping
from typing import SupportsFloat, TypedDict, Union

from ._frames import Cell

Json = Union[Cell, list["Json"], dict[str, "Json"]]


class Request(TypedDict, total=False):
    """The keys of a request that are read here; docs/protocol.md has them all."""

    n: int
    values: list[float]
    counts: list[int]
    series: list[float]
    incomplete: dict[str, Json]
    params: dict[str, Cell]
    seed: int


def serve(f: Callable[..., object], limit: int = 10_000_000) -> None:
    """Answer tailbench's requests with f, until there are no more. It needs numpy.

    An estimator is f(x, **params). x is an array of all observations in random order, or in time
    order if the [[plugin]] table needs "series"; a sample of more than limit is undefined.
    f returns β, or a record such as {"estimate": β, "se": s}; None or NaN means that there is none.
    A source is f(n, **params), and returns its values, or a record.

    f gets any other part of the request by naming it: level, seed, exceedance, horizon and so on.
    With counts, x is the table's distinct values. rng is a seeded numpy Generator; random and
    numpy.random are seeded too. What f prints goes to the log.

    If the environment variable TAILBENCH_REQUEST names a file from `tailbench replay --request`,
    that is answered instead, and exceptions are left to the debugger.
    """
    dumped = os.environ.get("TAILBENCH_REQUEST")
    if dumped and "TAILBENCH_PLUGIN" not in os.environ:
        with open(dumped, "rb") as file:  # json also reads the UTF-16 that PowerShell's > writes
            print(json.dumps(answer(f, json.load(file), limit)))
        return
    if sys.stdin.isatty():
        raise SystemExit("This script is a tailbench plugin. Name it in a [[plugin]] table of a scenario file, or check it:\n\n"
                         f"\ttailbench plugin test --script python3 {sys.argv[0]}")
    # By descriptor, so that C code and child processes also keep away from the protocol.
    with open(os.dup(0), "rb") as requests, open(os.dup(1), "w") as replies, open(os.devnull) as nothing:
        os.dup2(2, 1)
        os.dup2(nothing.fileno(), 0)
        for line in filter(bytes.strip, requests):
            try:
                reply = answer(f, json.loads(line), limit)
            except Exception as error:
                traceback.print_exc()
                reply = {"error": _located(error)}
            print(json.dumps(reply), file=replies, flush=True)


def answer(f: Callable[..., object], request: Request, limit: int) -> dict[str, Json]:
    import numpy as np

    wanted = [p for p in inspect.signature(f).parameters.values() if p.kind != p.VAR_KEYWORD][1:]
    offered: dict[str, object] = {key: np.array(part, float) if isinstance(part, list) else part for key, part in request.items()}
    offered["rng"] = np.random.default_rng(request["seed"])
    if "values" in request:
        offered["counts"] = counts = np.array(request["counts"], np.int64)
        offered["incomplete"] = {form: _beside_table(form, part) for form, part in request.get("incomplete", {}).items()}
    unasked = {"exceedance": np.empty(0), "above": np.empty(0), "with_path": False}
    arguments: dict[str, object] = {p.name: unasked[p.name] for p in wanted if p.name in unasked and p.default is p.empty}
    arguments |= {p.name: offered[p.name] for p in wanted if p.name in offered and p.name != "params"}
    random.seed(request["seed"])
    np.random.seed(request["seed"])
    if "values" not in request:
        drawn = _plain(f(request["n"], **{**arguments, **request["params"]}))
        return drawn if isinstance(drawn, dict) else {"values": drawn}

    x = np.array(request["values"], float)
    if "incomplete" in request and not {"counts", "incomplete"} <= set(arguments):
        return {"error": "the function would take an incomplete sample for exact; give it the arguments counts and incomplete"}
    if not (x > 0).any() and not {"horizon", "visits", "path"} & set(arguments):
        return {"undefined": "no value is above 0"}
    if "counts" not in arguments:
        if counts.sum() > limit:
            return {"undefined": f"the sample has more than {limit:,} observations; give the function the argument counts"}
        if "series" in request:
            x = np.array(request["series"], float)
        else:  # in order of size, a method that splits the sample would be wrong
            x = np.random.default_rng([request["seed"], 1]).permutation(np.repeat(x, counts))
    return _estimate_reply(_plain(f(x, **{**arguments, **request["params"]})))


def _beside_table(form: str, part: Json) -> object:
    import numpy as np

    if not isinstance(part, list):
        return part
    return np.array([math.inf if item is None else item for item in part], np.int64 if form == "censored" else float)


def _estimate_reply(result: Json) -> dict[str, Json]:
    if isinstance(result, list) and len(result) != 1:
        raise TypeError(f'the function returned {len(result)} items; return β, or a record such as {{"estimate": β, "se": s}}')
    reply = result if isinstance(result, dict) else {"estimate": result}
    spoilt = [key for key in ("estimate", "xi") if key in reply and _is_no_number(reply[key])]
    if "estimate" in spoilt or spoilt and "estimate" not in reply:
        spoilt += ["se", "lower", "upper", "quantiles", "probabilities"]
    reply = {key: value for key, value in reply.items() if key not in spoilt}
    if spoilt and not {"estimate", "xi", "error"} & set(reply):
        reply["undefined"] = reply.get("undefined") or reply.get("note") or "the function returned no finite number"
    return reply


def _is_no_number(value: Json) -> bool:
    if isinstance(value, dict):
        return "estimate" in value and _is_no_number(value["estimate"])
    if isinstance(value, list) and len(value) == 1:
        return _is_no_number(value[0])
    return value is None or isinstance(value, float) and math.isinf(value)


def _plain(value: object) -> Json:
    """Return what json can write, with None for NaN."""
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return None if math.isnan(value) else float(value)
    if dataclasses.is_dataclass(value):
        return {field.name: _plain(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if hasattr(value, "_asdict"):
        return _plain(value._asdict())
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if hasattr(value, "tolist") and type(plain := value.tolist()) is not type(value):
        return _plain(plain)
    if isinstance(value, Iterable):
        return [_plain(item) for item in value]
    if isinstance(value, SupportsFloat):
        return _plain(float(value))
    raise TypeError(f"the function returned a {type(value).__name__}; return numbers, lists and dicts")


def _located(error: Exception) -> str:
    """Describe an error, with the innermost line that the plugin's author wrote."""
    libraries = (os.path.dirname(__file__) + os.sep, sysconfig.get_path("stdlib") + os.sep)
    own = [frame for frame in traceback.extract_tb(error.__traceback__)
           if os.path.exists(frame.filename) and not frame.filename.startswith(libraries)
           and not {"site-packages", "dist-packages"} & set(frame.filename.split(os.sep))]
    place = f" ({os.path.basename(own[-1].filename)}, line {own[-1].lineno}, in {own[-1].name})" if own else ""
    return f"{type(error).__name__}: {str(error)[:500]}{place}"
