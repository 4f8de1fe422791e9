#include <algorithm>
#include <array>
#include <cmath>
#include <complex>

#include "kernels/cpu/linalg/cholesky_kernels.hpp"
#include "kernels/cpu/simd/lanes.hpp"
#include "kernels/cpu/simd/panel.hpp"

namespace fieldsweep::cpu {
namespace {

/// With four columns at a time, the sums fill half of the registers: 16 of the 32 of AVX-512 or NEON, or 8 of 16.
using StripLanes = Lanes<float, registers::count / 16>;
constexpr std::size_t column_group = 4;
constexpr std::size_t square = strip_rows * strip_column;

enum class Pass { forward, backward };

/// c[:, j] −= Σ a[:, k] b(j, k) over k < `depth`, for j < Columns. b(j, k) is L(j, k) forward, and L(k, j) backward.
template <Pass Direction, std::size_t Columns>
[[gnu::flatten]] void subtract_product(float* c, const float* a, const float* b, std::size_t depth) {
    using L = StripLanes;
    constexpr std::size_t column_step = Direction == Pass::forward ? 1 : strip_column;
    constexpr std::size_t depth_step = strip_column / column_step;
    for (std::size_t row = 0; row < strip_rows; row += L::size) {
        std::array<L, Columns> real{};
        std::array<L, Columns> imaginary{};
        for (std::size_t k = 0; k < depth; ++k) {
            const L a_real = L::load(a + k * strip_column + row);
            const L a_imaginary = L::load(a + k * strip_column + strip_rows + row);
            FIELDSWEEP_UNROLL
            for (std::size_t j = 0; j < Columns; ++j) {
                const L b_real = b[j * column_step + k * depth_step];
                const L b_imaginary = b[j * column_step + k * depth_step + strip_rows];
                real[j] = real[j] + a_real * b_real - a_imaginary * b_imaginary;
                imaginary[j] = imaginary[j] + a_imaginary * b_real + a_real * b_imaginary;
            }
        }
        FIELDSWEEP_UNROLL
        for (std::size_t j = 0; j < Columns; ++j) {
            float* const to = c + j * strip_column + row;
            (L::load(to) - real[j]).store(to);
            (L::load(to + strip_rows) - imaginary[j]).store(to + strip_rows);
        }
    }
}

[[gnu::flatten]] void scale_column(float* column, StripLanes real, StripLanes imaginary) {
    for (float* part = column; part < column + strip_rows; part += StripLanes::size) {
        const StripLanes x = StripLanes::load(part);
        const StripLanes y = StripLanes::load(part + strip_rows);
        (x * real - y * imaginary).store(part);
        (x * imaginary + y * real).store(part + strip_rows);
    }
}

void eliminate(float* strip, StripTriangle triangle, StripRange targets, StripRange known) {
    constexpr std::size_t at_once = 2;  // squares of `strip` that stay in the first-level cache
    for (std::size_t k = known.begin; k < known.end; k += at_once) {
        const std::size_t depth = std::min(at_once, known.end - k) * strip_rows;
        const float* const a = strip + k * square;
        for (std::size_t target = targets.begin; target < targets.end; ++target) {
            const float* const b = triangle.strip(target) + k * square;
            float* const c = strip + target * square;
            for (std::size_t j = 0; j < strip_rows; j += column_group) {
                subtract_product<Pass::forward, column_group>(c + j * strip_column, a, b + j, depth);
            }
        }
    }
}

/// Solves for the square `target` of `strip`, whose squares from `begin` up to it are known. `pivot(entry)` sees
/// each diagonal entry of L just before it is used.
template <class Pivot>
void substitute_square(float* strip, StripTriangle triangle, std::size_t begin, std::size_t target, Pivot pivot) {
    float* const rows = triangle.strip(target);
    for (std::size_t group = 0; group < strip_rows; group += column_group) {
        const std::size_t at = target * square + group * strip_column;
        subtract_product<Pass::forward, column_group>(strip + at, strip + begin * square, rows + begin * square + group,
                                                      (target - begin) * strip_rows + group);
        for (std::size_t j = 0; j < column_group; ++j) {
            float* const column = strip + at + j * strip_column;
            subtract_product<Pass::forward, 1>(column, strip + at, rows + at + group + j, j);
            pivot(column, rows + at + j * strip_column + group + j);
        }
    }
}

void substitute(float* strip, StripTriangle triangle, StripRange range) {
    for (std::size_t target = range.begin; target < range.end; ++target) {
        substitute_square(strip, triangle, range.begin, target, [](float* column, const float* inverse) {
            scale_column(column, inverse[0], inverse[strip_rows]);
        });
    }
}

bool factor_square(StripTriangle triangle, StripRange range) {
    bool sound = true;
    for (std::size_t index = range.begin; index < range.end; ++index) {
        float* const strip = triangle.strip(index);
        substitute(strip, triangle, {range.begin, index});
        substitute_square(strip, triangle, range.begin, index, [&](float* column, float* diagonal) {
            const std::complex<float> inverse(1.0 / std::sqrt(std::complex<double>(diagonal[0], diagonal[strip_rows])));
            sound = sound && std::isfinite(inverse.real() + inverse.imag());
            scale_column(column, inverse.real(), inverse.imag());
            // What lies above the diagonal is never used, but must not decay into slow subnormal numbers.
            std::fill(column, diagonal, 0.0F);
            std::fill(column + strip_rows, diagonal + strip_rows, 0.0F);
            diagonal[0] = inverse.real();
            diagonal[strip_rows] = inverse.imag();
        });
    }
    return sound;
}

void start_panel(StripTriangle triangle, Panel panel, StripRange range) {
    for (std::size_t index = range.begin; index < range.end; ++index) {
        for (std::size_t k = range.begin; k < index; ++k) {
            panel::store_square(triangle.strip(index) + k * square, panel.strip(index), (k - range.begin) * strip_rows);
        }
    }
}

void extend_panel(StripTriangle triangle, Panel panel, std::size_t index, StripRange range) {
    for (std::size_t target = range.begin; target < range.end; ++target) {
        const std::size_t known_columns = (target - range.begin) * strip_rows;
        panel::subtract(triangle, panel, index, {target, target + 1}, known_columns);
        substitute(triangle.strip(index), triangle, {target, target + 1});
        panel::store_square(triangle.strip(index) + target * square, panel.strip(index), known_columns);
    }
}

void update(StripTriangle triangle, Panel panel, std::size_t index, StripRange targets) {
    panel::subtract(triangle, panel, index, targets, Panel::columns);
}

void eliminate_back(float* strip, StripTriangle triangle, StripRange targets, StripRange known) {
    for (std::size_t k = known.begin; k < known.end; ++k) {
        for (std::size_t at = targets.begin * square; at < targets.end * square; at += column_group * strip_column) {
            subtract_product<Pass::backward, column_group>(strip + at, strip + k * square, triangle.strip(k) + at,
                                                           strip_rows);
        }
    }
}

void substitute_back(float* strip, StripTriangle triangle, StripRange range) {
    for (std::size_t target = range.end; target-- > range.begin;) {
        for (std::size_t j = strip_rows; j-- > 0;) {
            const std::size_t at = target * square + j * strip_column;
            const float* const diagonal = triangle.strip(target) + at + j;
            subtract_product<Pass::backward, 1>(strip + at, strip + at + strip_column, diagonal + 1,
                                                strip_rows - 1 - j);
            scale_column(strip + at, diagonal[0], diagonal[strip_rows]);
        }
        eliminate_back(strip, triangle, {range.begin, target}, {target, target + 1});
    }
}

}  // namespace

CholeskyKernels FIELDSWEEP_KERNELS(cholesky)() {
    return {factor_square, start_panel, extend_panel, update, eliminate, substitute, eliminate_back, substitute_back};
}

}  // namespace fieldsweep::cpu
