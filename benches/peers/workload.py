"""The workload of the scene `bench`: its start state, timing and output for every peer."""

import argparse
import json
import time
from collections.abc import Callable

import numpy as np

DENSITY = 8.0
DT = 0.02
SEPARATION = 0.05
COLUMNS = ("x", "y", "z", "vx", "vy", "vz")


def arguments() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser()
    parser.add_argument("--fish", type=int, default=65536)
    parser.add_argument("--steps", type=int, default=21)
    parser.add_argument("--init", help="state CSV to start from")
    parser.add_argument("--state-out", help="state CSV to write at the end")
    return parser


def side(fish: int) -> float:
    return float((fish / DENSITY) ** (1 / 3))


def start(args: argparse.Namespace) -> tuple[np.ndarray, np.ndarray]:
    """Positions and velocities, in a box centred on the origin."""
    if args.init:
        # NumPy takes column names here, though its type stubs list only numbers.
        table = np.genfromtxt(args.init, delimiter=",", names=True, usecols=COLUMNS)  # type: ignore[call-overload]
        state = np.column_stack([table[name] for name in COLUMNS])
    else:
        rng = np.random.default_rng(1)
        heading = rng.normal(size=(args.fish, 3))
        heading /= np.linalg.norm(heading, axis=1, keepdims=True)
        state = np.hstack([(rng.random((args.fish, 3)) - 0.5) * side(args.fish), heading])
    return state[:, :3].astype(np.float32), state[:, 3:].astype(np.float32)


def measure(
    peer: str,
    args: argparse.Namespace,
    step: Callable[[], None],
    state: Callable[[], np.ndarray],
) -> None:
    """Time every step but the first, which compiles the kernels."""
    step()
    began = time.perf_counter()
    for _ in range(args.steps - 1):
        step()
    ms = (time.perf_counter() - began) * 1e3 / max(args.steps - 1, 1)
    rows = state()
    if args.state_out:
        header = ",".join(COLUMNS)
        np.savetxt(args.state_out, rows, "%.9g", ",", header=header, comments="")
    print(json.dumps({"peer": peer, "fish": len(rows), "ms_per_step": ms}))
