#pragma once

// A Fourier transform of one sequence in each lane. Transforms side by side need no shuffles, whatever their length,
// and no library's FFT takes such a number type.

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "kernels/physics/complex.hpp"

namespace fieldsweep::cpu {

/// Stockham's mixed-radix transform, yₖ = Σ xₘ exp(+2πjmk/L). A prime factor p of L costs about p a point.
template <class T>
class LaneFft {
public:
    using Value = physics::Complex<T>;

    /// `roots` holds exp(2πjk/L) for k < L.
    explicit LaneFft(std::span<const physics::Complex<double>> roots) : roots_(roots), spare_(roots.size()) {}

    void transform(std::vector<Value>& values) {
        for (std::size_t done = 1; done < roots_.size();) {
            const std::size_t radix = next_radix(roots_.size() / done);
            if (radix == 4) {
                fixed_pass<4>(done, values);
            } else if (radix == 2) {
                fixed_pass<2>(done, values);
            } else if (radix == 3) {
                fixed_pass<3>(done, values);
            } else if (radix == 5) {
                fixed_pass<5>(done, values);
            } else {
                std::vector<Value> inputs(radix);
                pass(inputs, done, values.data());
            }
            values.swap(spare_);
            done *= radix;
        }
    }

private:
    static std::size_t next_radix(std::size_t length) {
        if (length % 4 == 0) return 4;
        std::size_t radix = 2;
        while (length % radix != 0) ++radix;
        return radix;
    }

    static Value times_j(const Value& value) { return {-value.im, value.re}; }

    template <std::size_t Radix>
    [[gnu::flatten]] void fixed_pass(std::size_t done, const std::vector<Value>& values) {
        std::array<Value, Radix> inputs;
        pass(inputs, done, values.data());
    }

    /// Joins transforms of length `done` into those of `radix` times that length.
    template <class Inputs>
    void pass(Inputs& x, std::size_t done, const Value* from) {
        const std::size_t radix = x.size();
        const std::size_t apart = roots_.size() / radix;
        const std::size_t groups = apart / done;
        Value* to = spare_.data();
        for (std::size_t group = 0; group < groups; ++group) {
            for (std::size_t k = 0; k < done; ++k) {
                x[0] = from[group * done + k];
#pragma GCC unroll 4
                for (std::size_t r = 1; r < radix; ++r) {
                    const physics::Complex<double> root = roots_[r * k * groups];
                    x[r] = from[group * done + k + r * apart] * Value{root.re, root.im};
                }
                butterfly(x, to + group * done * radix + k, done);
            }
        }
    }

    void butterfly(std::array<Value, 2>& x, Value* y, std::size_t stride) const {
        y[0] = x[0] + x[1];
        y[stride] = x[0] - x[1];
    }

    void butterfly(std::array<Value, 4>& x, Value* y, std::size_t stride) const {
        const Value even_sum = x[0] + x[2];
        const Value even_difference = x[0] - x[2];
        const Value odd_sum = x[1] + x[3];
        const Value odd_difference = times_j(x[1] - x[3]);
        y[0] = even_sum + odd_sum;
        y[stride] = even_difference + odd_difference;
        y[2 * stride] = even_sum - odd_sum;
        y[3 * stride] = even_difference - odd_difference;
    }

    /// For an odd radix. Inputs r and radix − r share a cosine and a sine.
    template <class Inputs>
    void butterfly(Inputs& x, Value* y, std::size_t stride) const {
        const std::size_t radix = x.size();
        const std::size_t apart = roots_.size() / radix;
        Value total = x[0];
#pragma GCC unroll 2
        for (std::size_t r = 1; r <= radix / 2; ++r) {
            x[radix - r] = std::exchange(x[r], x[r] + x[radix - r]) - x[radix - r];
            total += x[r];
        }
        y[0] = total;
#pragma GCC unroll 2
        for (std::size_t k = 1; k <= radix / 2; ++k) {
            Value cosines = x[0];
            Value sines{0, 0};
            std::size_t turn = 0;
#pragma GCC unroll 2
            for (std::size_t r = 1; r <= radix / 2; ++r) {
                turn += turn + k < radix ? k : k - radix;
                cosines += T(roots_[turn * apart].re) * x[r];
                sines += T(roots_[turn * apart].im) * x[radix - r];
            }
            y[k * stride] = cosines + times_j(sines);
            y[(radix - k) * stride] = cosines - times_j(sines);
        }
    }

    std::span<const physics::Complex<double>> roots_;
    std::vector<Value> spare_;
};

}  // namespace fieldsweep::cpu
