// Solves a small sphere, whose cross section is Rayleigh's 9 π a² (ka)⁴.

#include <cmath>
#include <cstdio>
#include <numbers>

#include <fieldsweep/rcs.hpp>

int main() {
    constexpr double radius = 0.1;
    constexpr double frequency = 20e6;
    fieldsweep::RcsProblem problem;
    problem.surfaces.emplace_back().shape = fieldsweep::shape::Sphere{radius};
    problem.frequencies = {frequency};
    problem.radar = {{90}, {0}};
    const double solved = fieldsweep::to_dbsm(fieldsweep::radar_cross_section(problem).rows.at(0).vv);

    const double ka = 2 * std::numbers::pi * frequency / 299'792'458 * radius;
    const double expected = 10 * std::log10(9 * std::numbers::pi * radius * radius * std::pow(ka, 4));
    std::printf("solved %.2f dBsm, Rayleigh %.2f dBsm\n", solved, expected);
    return std::abs(solved - expected) < 0.2 ? 0 : 1;
}
