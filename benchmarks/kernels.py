"""What each CUDA kernel needs of a card, computed and not timed: python benchmarks/kernels.py BUILD_DIR [ARCH...]

Registers, spills and shared memory come from ptxas, and occupancy from those and the limits of each architecture.
Arithmetic is counted in the PTX of the loop that does the most of it. The exit status is 1 if a kernel spills.
"""

import math
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

ROOT = Path(__file__).parent.parent
# Of a multiprocessor: threads, blocks and KiB of shared memory. Each has 65 536 registers.
LIMITS = {75: (1024, 16, 64), 80: (2048, 32, 164), 90: (2048, 32, 228), 100: (2048, 32, 228), 120: (1536, 24, 100)}
ARITHMETIC = re.compile(r"\b(add|sub|mul|fma|div|rcp|sqrt|rsqrt|sin|cos|ex2|lg2)(?:\.\w+)*\.f(32|64)\b")


@dataclass
class Kernel:
    name: str
    lines: list[str]
    threads: int
    registers: dict[int, int] = field(default_factory=dict)
    shared_bytes: int = 0
    spilled_bytes: int = 0

    def occupancy(self, architecture: int) -> float:
        most_threads, most_blocks, shared_kib = LIMITS[architecture]
        warps = math.ceil(self.threads / 32)
        # Each of four schedulers has a quarter of the registers, and gives them to a warp in lots of 256.
        by_registers = 4 * (16384 // (256 * math.ceil(self.registers[architecture] / 8))) // warps
        by_shared = 1024 * shared_kib // max(self.shared_bytes + (1024 if architecture >= 80 else 0), 1)
        return min(by_registers, by_shared, most_blocks, most_threads // (32 * warps)) * 32 * warps / most_threads

    def loop_bounds(self) -> list[tuple[int, int]]:
        labels = {line.rstrip(":"): i for i, line in enumerate(self.lines) if line.endswith(":")}
        jumps = ((re.search(r"\bbra(?:\.uni)?\s+(\S+);", line), i) for i, line in enumerate(self.lines))
        return [(labels[jump[1]], i) for jump, i in jumps if jump and labels[jump[1]] < i]

    def loops(self) -> list[list[str]]:
        return [self.lines[a : b + 1] for a, b in self.loop_bounds()]

    def innermost_loops(self) -> list[list[str]]:
        loops = self.loop_bounds()
        return [self.lines[a : b + 1] for a, b in loops if not any(a < c and d <= b for c, d in loops)]


def flops(lines: list[str], *widths: str) -> int:
    found = (match for line in lines if (match := ARITHMETIC.search(line)))
    return sum(2 if match[1] == "fma" else 1 for match in found if match[2] in widths)


def bytes_moved(lines: list[str], instruction: str) -> int:
    access = re.compile(instruction + r"(?:\.nc)?(?:\.v(\d))?\.[a-z](\d+)")
    return sum(int(match[1] or 1) * int(match[2]) // 8 for line in lines if (match := access.search(line)))


@cache
def short_name(symbol: str) -> str:
    name = subprocess.check_output(["c++filt", symbol], text=True)
    name = re.sub(r"^void |\(anonymous namespace\)::|\w+::", "", name)
    enumerators = {"Integrand": ["efie", "cfie", "media"], "NearIntegral": ["electric", "curl", "mfie"]}
    name = re.sub(r"\((Integrand|NearIntegral)\)(\d)", lambda cast: enumerators[cast[1]][int(cast[2])], name)
    name = re.sub(r", (NearCorrection|array)<.*", ">", name.split("(")[0])
    name = name.replace("LoopOf<double> ", "Loop").replace(" >", ">").strip()
    name = re.sub(r"(Field|Gradient|Potentials)<double>", r"\1", name)
    return re.sub(r"Placed<(?:Body<(\w+)>|(\w+))>", r"\1\2", name)


def compile_kernels(nvcc: Path, source: Path, ptx: Path, architectures: list[int]) -> list[Kernel]:
    flags = ["-std=c++20", "-O3", "--expt-relaxed-constexpr", f"-I{ROOT}", f"-I{ROOT / 'include'}"]
    flags += ["--ftz=true"] if source.parent.name == "field" else []  # as in kernels/cuda/CMakeLists.txt
    subprocess.run([nvcc, *flags, "-arch=compute_75", "-ptx", source, "-o", ptx], check=True)
    kernels = {}
    for symbol, body in re.findall(r"\.entry (\w+)\((.*?)^}$", ptx.read_text(), re.DOTALL | re.MULTILINE):
        bounds = re.search(r"\.maxntid (\d+)", body)
        kernels[symbol] = Kernel(short_name(symbol), body.splitlines(), int(bounds[1]) if bounds else 256)
    for architecture in architectures:
        command = [str(nvcc.with_name("ptxas")), "-v", f"-arch=sm_{architecture}", str(ptx), "-o", f"{ptx}.cubin"]
        log = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        for entry in log.split("Compiling entry function '")[1:]:
            kernel = kernels[entry.split("'")[0]]
            kernel.registers[architecture] = int(re.findall(r"Used (\d+) registers", entry)[0])
            kernel.shared_bytes = sum(map(int, re.findall(r"(\d+) bytes smem", entry)))
            kernel.spilled_bytes += sum(map(int, re.findall(r"(\d+) bytes spill stores", entry)))
    return sorted(kernels.values(), key=lambda kernel: kernel.name)


def row_of(kernel: Kernel) -> str:
    loop = max(kernel.innermost_loops(), key=lambda lines: flops(lines, "32", "64"), default=[])
    if flops(loop, "32", "64") < flops(kernel.lines, "32", "64") / 10:
        loop = kernel.lines  # the work is not in an innermost loop
    work = flops(loop, "32", "64")
    # What is loaded into shared memory serves the whole block.
    staged = min(bytes_moved(loop, r"st\.shared"), bytes_moved(loop, r"ld\.global"))
    traffic = bytes_moved(loop, r"(?:ld|st)\.global") - staged * (1 - 1 / kernel.threads)
    cells = [f"`{kernel.name}`", kernel.threads, kernel.shared_bytes, kernel.spilled_bytes, work]
    cells.append(f"{work / traffic:.1f}" if traffic else "no traffic")
    cells += [f"{count}, {kernel.occupancy(architecture):.0%}" for architecture, count in kernel.registers.items()]
    return "| " + " | ".join(map(str, cells)) + " |"


def all_kernels(build: Path, architectures: list[int]) -> list[Kernel]:
    """None if the build has no CUDA."""
    found = re.search(r"FIELDSWEEP_NVCC:\w+=(/.*)", (build / "CMakeCache.txt").read_text())
    if not found:
        return []
    with tempfile.TemporaryDirectory() as folder:
        ptx = Path(folder) / "kernels.ptx"
        sources = sorted((ROOT / "kernels" / "cuda").rglob("*.cu"))
        return [kernel for path in sources for kernel in compile_kernels(Path(found[1]), path, ptx, architectures)]


def main() -> int:
    architectures = [int(word) for word in sys.argv[2:]] or list(LIMITS)
    kernels = all_kernels(Path(sys.argv[1]), architectures)
    if not kernels:
        print("This build has no CUDA, so there are no kernels to describe.")
        return 0
    headings = ["kernel", "threads", "shared bytes", "spills", "flops a pass", "flops a byte"]
    headings += [f"sm_{architecture}: registers, occupancy" for architecture in architectures]
    print("| " + " | ".join(headings) + " |", "|---" * len(headings) + "|", *map(row_of, kernels), sep="\n")
    faults = [f"{kernel.name} spills {kernel.spilled_bytes} bytes" for kernel in kernels if kernel.spilled_bytes]
    print(*faults, sep="\n", file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
