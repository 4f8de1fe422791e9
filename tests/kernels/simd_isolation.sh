#!/usr/bin/env bash
# Each object of SIMD kernels exports its entries and nothing else, and runs no code at start-up: either would let
# wide instructions reach a processor that lacks them.
set -euo pipefail
nm=$1
shift
for object in "$@"; do
    exported=$("$nm" --defined-only --extern-only "$object")
    grep -q kernels_ <<<"$exported"
    if grep -v kernels_ <<<"$exported"; then exit 1; fi
    if "$nm" "$object" | grep _GLOBAL__sub_I; then exit 1; fi
done
