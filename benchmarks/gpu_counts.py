"""What the GPU path asks of a card, counted and not timed: python benchmarks/gpu_counts.py BUILD_DIR

The host code runs on the emulator, which counts kernels and library calls and skips their arithmetic. Instructions and
registers are from nvcc's output. The cost of a further frequency is the difference between two sweeps.
"""

import math
import re
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from emulated import Emulated, emulate, sweep_sphere

from kernels import Kernel, all_kernels

PARTS = 37
N = 30 * PARTS**2
ELEMENTS = 20 * PARTS**2
PANELS = math.ceil(N / 1024)
Row = tuple[str, str, str]  # what is counted, the count, the target


def further(
    build: Path, parts: int = PARTS, fewer: int = 1, more: int = 2, **machine: float
) -> tuple[Emulated, Callable[[Callable[[Emulated], float]], float]]:
    """The longer sweep, and a function that gives what one frequency adds to any count."""
    short, long = (
        sweep_sphere(build, parts, count, 'method = "dense"', "0:359:1", "gpu", count_only=1, **machine)
        for count in (fewer, more)
    )
    return long, lambda count: (count(long) - count(short)) / (more - fewer)


def host_bytes(run: Emulated) -> float:
    return run.on_cards("bytes_from_host") + run.on_cards("bytes_to_host")


def resident(build: Path) -> Iterator[Row]:
    run, added = further(build, memory=24e9, consumer=1)
    yield "peak bytes on the card", f"4N² + {(run.on_cards('peak_bytes') - 4 * N**2) / N:,.0f} N", "4N² + 15,000 N"

    one = sweep_sphere(build, PARTS, phi="0", count_only=1, memory=24e9)
    many = sweep_sphere(build, PARTS, count_only=1, memory=24e9)
    waves = many.report["plane_waves_solved"]
    per_wave = (many.counts["single_flops"] - one.counts["single_flops"]) / (waves - 2)
    factor = one.counts["single_flops"] - 3 * per_wave
    yield "flops to factor", f"{factor / (4 * N**3 / 3):.3f} × 4N³/3", "1.1 × 4N³/3"
    yield (
        f"flops for each of {waves} monostatic waves, with their amplitudes",
        f"{per_wave / (4 * N**2):.3f} × 4N²",
        "4N²",
    )
    yield "bytes between host and card", f"{added(host_bytes) / 1e6:.2f} MB", "1 MB"

    # The one product outside the factorisation and the solves is that of the amplitudes.
    others = added(lambda r: r.on_cards("launches") - r.counts["kernels"]["leaf_cholesky"]["launches"]) + 1
    yield "launches and products outside factor and solve", f"{others:.0f}", f"{6 * PANELS + 20}"
    waits, allocations = added(lambda r: r.counts["blocking_calls"]), added(lambda r: r.counts["allocations"])
    yield "waits for an idle card; allocations", f"{waits:.0f}; {allocations:.0f}", "2; 0"
    yield "waits for progress, with work queued behind", f"{added(lambda r: r.counts['event_waits']):.0f}", ""

    tests = added(lambda r: r.counts["kernels"]["far_product<double, efie>"]["blocks"]) * 64 / 8
    yield "distant pairs in FP64 for the check, consumer card", f"{tests * ELEMENTS:.2g}", "2.2e+07"


def large(build: Path) -> Iterator[Row]:
    run = sweep_sphere(build, 50, count_only=1, memory=24e9)
    kept = "resident" if run.on_cards("bytes_to_host") < 1e7 else "streamed"
    yield "N = 75,000 on a card of 24 GB", f"{kept}, {run.on_cards('peak_bytes') / 1e9:.1f} GB", "resident"
    run = sweep_sphere(build, 58, solver='method = "dense"\nformulation = "cfie"', count_only=1, memory=96e9)
    yield (
        "largest columns × stride in a library call, LU of N = 100,920",
        f"{run.counts['largest_offset']:.2g}",
        "2.1e+09",
    )

    _, added = further(build, memory=3e9)
    slabs = (
        added(lambda r: r.counts["blocking_calls"]) / 2 - 1
    )  # both streams are waited for after each slab, and at the end
    bound = 2 * (slabs - 1) + 4 + 2 * 4
    yield (
        f"bytes between host and a card of 3 GB: {slabs:.0f} slabs, two sweeps",
        f"{added(host_bytes) / N**2:.1f} N²",
        f"{bound:.0f} N²",
    )

    for cards, memory in ((2, 5.5e9), (3, 4e9)):
        each = sweep_sphere(build, PARTS, count_only=1, cards=cards, memory=memory).counts["cards"]
        held = (max(card["peak_bytes"] for card in each) - 4 * N**2 / cards) / N
        received = max(card["bytes_from_peers"] + card["bytes_from_host"] for card in each) / N**2
        yield (
            f"one matrix on {cards} cards: bytes held; received",
            f"4N²/{cards} + {held:,.0f} N; {received:.1f} N²",
            f"4N²/{cards} + 32,000 N; 4 N²",
        )


def small(build: Path) -> Iterator[Row]:
    run, added = further(build, 6, 100, 200)
    counted = f"{added(lambda r: r.counts['blocking_calls']):.0f}; {run.on_cards('busy_streams'):.0f}"
    yield "N = 1,080: waits; frequencies in flight", counted, "2; at least 4"
    run = sweep_sphere(build, 3, device="gpu:2", count_only=1, cards=4)
    yield "cards opened by `gpu:2`, of four", f"{run.on_cards('opened'):.0f}", "1"


def fields(build: Path) -> Iterator[Row]:
    helix = "x,y,z\n" + "".join(f"{math.cos(i / 10):.6f},{math.sin(i / 10):.6f},{i / 1e6}\n" for i in range(10**6 + 1))
    case = '[[source]]\ntype = "path"\nfile = "helix.csv"\ncurrent = 1\n[points]\nx = 0\ny = 0\nz = "0.001:1:0.001"\n'
    # Without the kernels' arithmetic the map fails its check against the CPU, but only after it has been counted.
    run = emulate(build, "field", "c.toml", "--device", "gpu", files={"c.toml": case, "helix.csv": helix}, count_only=1)
    blocks = run.counts["kernels"]["filament_field<Field>"]["most_blocks"]
    yield "blocks for 1,000 points × 10⁶ segments, for each multiprocessor", f"{blocks / 100:.0f}", "at least 4"

    terms = "n,m,g,h\n" + "".join(f"{n},{m},{1 / n**2:.3g},0\n" for n in range(1, 721) for m in range(n + 1))
    case = '[[source]]\ntype = "harmonics"\nfile = "m.csv"\nradius = 1\n'
    case += '[points]\nr = 1\ntheta = "0:180:0.25"\nphi = "0:359.75:0.25"\n'
    run = emulate(build, "field", "c.toml", "--device", "gpu", "-o", "b.npy", files={"c.toml": case, "m.csv": terms})
    # Nine for each term, shared by a ring and its mirror image, and three real FFTs along each ring.
    by_rings = 9 * 721 * 722 / 2 / (2 * 1440) + 3 * 2.5 * math.log2(1440)
    counted = f"{run.on_cards('launches'):.0f}; about {by_rings:.0f}, by formula"
    yield "degree-720 grid with `--device gpu`: launches; the CPU's multiply-adds a point", counted, "6,000 a point"


def instructions(lines: list[str]) -> list[str]:
    return [line for line in lines if line.strip().endswith(";") and not line.strip().startswith(".")]


def single_segment(kernel: Kernel) -> Row:
    """The loop over a tile's segments, without its basic blocks in double precision, which only close pairs reach."""
    loop = next(lines for lines in kernel.innermost_loops() if any("div.approx" in line for line in lines))
    blocks = re.split(r"\n\$\w+:\n|(?<=;)\n\n", "\n".join(loop))
    passes = sum("div.approx" in line for line in loop)
    usual = sum(len(instructions(block.splitlines())) for block in blocks if ".f64" not in block) / passes
    outer = max((lines for lines in kernel.loops() if "\n".join(loop) in "\n".join(lines)), key=len)
    per_tile = [
        line
        for line in "\n".join(outer).replace("\n".join(loop), "").splitlines()
        if re.search(r"\t(add|sub|mul|fma|cvt)\S*\.f64", line)
    ]
    return (
        "PTX instructions for a segment and a point in single precision: FP64; all",
        f"{len(per_tile) / 96:.2f}; {usual:.0f}",
        "0.2; 32",
    )


def compiled(build: Path) -> Iterator[Row]:
    kernels = {kernel.name: kernel for kernel in all_kernels(build, [80])}
    yield single_segment(kernels["single_field<RoundedNode>"])
    registers = (
        kernels[f"source_field<{shape}, Field>"].registers[80] for shape in ("PointDipole", "Box", "CylinderSegment")
    )
    spilled = sum(kernel.spilled_bytes for kernel in kernels.values())
    yield (
        "sm_80: bytes spilled; registers of dipole, box, cylinder segment",
        f"{spilled}; {', '.join(map(str, registers))}",
        "0; 64, 128, 176",
    )


def main() -> None:
    print("| count | counted | target, at most |\n|---|---|---|")
    for part in (resident, large, small, fields, compiled):
        for row in part(Path(sys.argv[1])):
            print("| " + " | ".join(row) + " |", flush=True)


if __name__ == "__main__":
    main()
