#include <cmath>
#include <complex>
#include <numbers>
#include <random>

#include "kernels/cpu/simd/lane_math.hpp"
#include "kernels/physics/complex.hpp"
#include "tests/support/check.hpp"

namespace fieldsweep::test {

TEST_CASE("the functions on lanes agree with the standard library") {
    using Doubles = cpu::Lanes<double, 2>;
    std::mt19937_64 random(1);
    std::uniform_real_distribution<double> uniform(-1, 1);
    for (int trial = 0; trial < 2000; ++trial) {
        const double x = uniform(random);
        const double y = uniform(random);
        const double positive = std::exp(40 * x * y * y);
        CHECK(log(Doubles(positive))[1] == within(std::log(positive), 1e-15));
        CHECK(log1p(Doubles(positive))[2] == within(std::log1p(positive), 1e-15));
        CHECK(atan2(Doubles(y), Doubles(x))[3] == within(std::atan2(y, x), 1e-15));

        const auto turned = physics::phasor(Doubles(3 * x));
        CHECK(std::abs(std::complex(turned.re[0], turned.im[0]) - std::polar(1.0, 6 * std::numbers::pi * x)) < 1e-14);
        const auto single = physics::phasor(static_cast<float>(x));
        CHECK(std::abs(std::complex<double>(single.re, single.im) - std::polar(1.0, 2 * std::numbers::pi * x)) < 1e-6);
    }
}

}  // namespace fieldsweep::test
