// The backscatter of a metal sphere through its first resonances, as a multiple of its silhouette.

#include <cstdio>
#include <fieldsweep/rcs.hpp>

int main() {
    constexpr double radius = 0.1;
    fieldsweep::RcsProblem problem{.surfaces = {{.shape = fieldsweep::shape::Sphere{radius}}},
                                   .radar = {.theta = {90}, .phi = {0}}};
    for (int step = 1; step <= 5; ++step) problem.frequencies.push_back(step * 250e6);

    const fieldsweep::RcsResult result = fieldsweep::radar_cross_section(problem);

    for (std::size_t i = 0; i < result.rows.size(); ++i) {
        std::printf("%4.0f MHz  %6.2f dBsm  %5.2f silhouettes\n", problem.frequencies[i] / 1e6,
                    fieldsweep::to_dbsm(result.rows[i].vv), 4 * std::norm(result.rows[i].vv) / (radius * radius));
    }
}
