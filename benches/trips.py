"""Counts the loop iterations that a subgroup of a real GPU would run in each search.

A subgroup runs a loop as often as its busiest lane needs. This sorts the fish as the grid does, and
follows `search.wgsl`, `walk.wgsl` and `tiles.wgsl` for a sample of subgroups. Multiply each count by
the instructions that a compiler gives that loop, and the sums rank the searches without a GPU.
"""

import argparse
import csv
import subprocess
import tempfile
from bisect import bisect_left
from collections import Counter
from itertools import product, zip_longest
from math import floor, sqrt
from pathlib import Path

# The cells of `bench`, whose range is 1, in each unit along X.
CELLS_ALONG_X = 8
TILE_SLOTS = 8
# Each row is followed by the one opposite it.
ROW_ORDER = (0, 8, 1, 7, 2, 6, 3, 5, 4)
SUBGROUPS_SAMPLED = 40

Point = tuple[float, float, float]
# A run's first slot, its end, and the slots in it that hold neighbours.
Run = tuple[int, int, list[int]]


def cell_of(point: Point) -> tuple[int, int, int]:
    x, y, z = point
    return floor(z), floor(y), floor(CELLS_ALONG_X * x)


def sorted_school(baitball: str, density: int) -> list[Point]:
    with tempfile.TemporaryDirectory() as folder:
        state = Path(folder) / "state.csv"
        flags = ["--steps", "0", "--set", f"world.density={density}", "--state-out", str(state)]
        subprocess.run([baitball, "run", "bench", *flags], check=True, capture_output=True)
        with state.open() as file:
            fish = [(float(r["x"]), float(r["y"]), float(r["z"])) for r in csv.DictReader(file)]
    return sorted(fish, key=cell_of)


def runs_of(own: int, fish: list[Point], cells: list[tuple[int, int, int]]) -> list[Run]:
    x, y, z = fish[own]
    rows = list(product(*(range(floor(at) - 1, floor(at) + 2) for at in (z, y))))
    runs: list[Run] = []
    for row_z, row_y in (rows[index] for index in ROW_ORDER):
        gaps = [max(abs(row + 0.5 - at) - 0.5, 0) for row, at in ((row_y, y), (row_z, z))]
        half_chord_squared = 1 - gaps[0] ** 2 - gaps[1] ** 2
        if half_chord_squared < 0:
            runs.append((0, 0, []))
            continue
        low, high = (floor(CELLS_ALONG_X * (x + s * sqrt(half_chord_squared))) for s in (-1, 1))
        first, end = (bisect_left(cells, (row_z, row_y, cell)) for cell in (low, high + 1))
        hits = [
            slot
            for slot in range(first, end)
            if slot != own and sum((a - b) ** 2 for a, b in zip(fish[slot], fish[own])) < 1
        ]
        runs.append((first, end, hits))
    return runs


def walk_of(runs: list[Run]) -> list[list[tuple[int, int]]]:
    """For each chunk of 32 slots of each run, the iterations of the broad and narrow phases."""
    walked, held = [], 0
    for index, (first, end, hits) in enumerate(runs):
        chunks = []
        for base in range(first & ~3, max(end, first + 1), 32):
            found = sum(base <= slot < base + 32 for slot in hits)
            waits = base + 32 >= end and index % 2 == 0 and index + 1 < len(runs)
            broad = (min(end - base, 32) + 3) // 4 if first < end else 0
            chunks.append((broad, held + (0 if waits else found)))
            held = found if waits else 0
        walked.append(chunks)
    return walked


def tiles_of(cluster: list[Run]) -> list[int]:
    """For each tile that a cluster loads, the iterations of its visiting loop."""
    counts, slot = [], 0
    while needed := [max(first, slot) for first, end, _ in cluster if max(first, slot) < end]:
        tile, slot = min(needed), min(needed) + TILE_SLOTS
        counts.append(max(1, *(sum(tile <= hit < slot for hit in hits) for *_, hits in cluster)))
    return counts


def trips_of(lanes: list[list[Run]]) -> Counter[str]:
    trips: Counter[str] = Counter()
    for row, walked in zip(zip(*lanes), zip(*map(walk_of, lanes))):
        trips["rows"] += 1
        for chunk in zip_longest(*walked, fillvalue=(0, 0)):
            trips["walk chunks"] += 1
            trips["walk broad"] += max(broad for broad, _ in chunk)
            trips["walk visits"] += max(narrow for _, narrow in chunk)
        clusters = [list(row[at : at + TILE_SLOTS]) for at in range(0, len(row), TILE_SLOTS)]
        for tile in zip_longest(*map(tiles_of, clusters), fillvalue=0):
            trips["tiles"] += 1
            trips["tile visits"] += max(tile)
    return trips


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench trips", description=__doc__)
    parser.add_argument("baitball", help=argparse.SUPPRESS)
    baitball = parser.parse_args().baitball
    loops = ["rows", "walk chunks", "walk broad", "walk visits", "tiles", "tile visits"]
    print(*(f"{name:>12}" for name in ["density", "lanes", *loops]))
    for density in (8, 64):
        fish = sorted_school(baitball, density)
        cells = [cell_of(point) for point in fish]
        for width in (32, 64):
            total: Counter[str] = Counter()
            for sample in range(SUBGROUPS_SAMPLED):
                first = sample * (len(fish) // width) // SUBGROUPS_SAMPLED * width
                total += trips_of([runs_of(first + lane, fish, cells) for lane in range(width)])
            means = [total[loop] / SUBGROUPS_SAMPLED for loop in loops]
            print(*(f"{figure:>12.0f}" for figure in [density, width, *means]))


if __name__ == "__main__":
    main()
