// The torque map of the rotor in examples/rotor.toml, without its shell, against the Lorentz force summed through the
// windings. Both use the same field engine on one thread. The sum gets the coarsest rule and the lowest degree that
// reach the stated error, and is timed on a sample of the orientations, each of which costs the same.

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "tests/devices/lorentz.hpp"

namespace fieldsweep {
namespace {

const Execution one_thread{.device = Device::cpu, .threads = 1};

template <class Action>
double cpu_seconds(const Action& action) {
    const std::clock_t start = std::clock();
    action();
    return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

struct Sample {
    std::vector<double> currents = pattern_currents(test::paper_coils(), CoilPattern::spin, 1);
    std::vector<RotorOrientation> orientations;
    std::vector<Vec3> reference;

    /// Sets `seconds` to the time for each orientation.
    [[nodiscard]] std::vector<Vec3> by_lorentz(int order, int degree, double& seconds) const {
        Rotor rotor = test::paper_rotor();
        rotor.degree = degree;
        const FieldSource source{rotor_spectrum(rotor, Harmonics::Kind::internal)};
        const test::Windings windings(test::paper_coils(), currents, order);
        std::vector<Vec3> torques;
        seconds = cpu_seconds([&] {
            for (const RotorOrientation& orientation : orientations) {
                torques.push_back(windings.torque({&source, 1}, orientation, one_thread));
            }
        });
        seconds /= static_cast<double>(orientations.size());
        return torques;
    }

    /// Of the peak.
    [[nodiscard]] double error_of(const std::vector<Vec3>& torques) const {
        double error = 0;
        double peak = 0;
        for (std::size_t i = 0; i < torques.size(); ++i) {
            error = std::max(error, norm(torques[i] - reference[i]));
            peak = std::max(peak, norm(reference[i]));
        }
        return error / peak;
    }
};

void report_lorentz(const Sample& sample, double goal, double count, double our_seconds) {
    double seconds = 0;
    int order = 4;
    while (order < 20 && sample.error_of(sample.by_lorentz(order, 130, seconds)) > goal / 2) order += 2;
    int degree = 20;
    double error = 1;
    while (error > goal && degree < 200) error = sample.error_of(sample.by_lorentz(order, degree += 10, seconds));
    fmt::print("| Lorentz force, {} points a coil, degree {} | {:.1e} | {:.0f} | {:.0f} |\n", 2 * order * order * order,
               degree, error, seconds * count, seconds * count / our_seconds);
}

void run_rotor_benchmark() {
    std::vector<RotorOrientation> orientations;
    for (int tilt = 0; tilt < 100; ++tilt) {
        for (int spin = 0; spin < 100; ++spin) orientations.push_back({0.6 * tilt - 30, 5, 1.8 * spin});
    }
    Sample sample;
    std::vector<Vec3> map;
    double our_seconds = 1e9;
    for (int run = 0; run < 3; ++run) {
        our_seconds = std::min(our_seconds, cpu_seconds([&] {
                                   map = rotor_torques(test::paper_rotor(), test::paper_coils(), sample.currents,
                                                       orientations, one_thread);
                               }));
    }
    std::vector<Vec3> ours;
    for (std::size_t i = 617; i < map.size(); i += 3331) {
        sample.orientations.push_back(orientations[i]);
        ours.push_back(map[i]);
    }
    double unused = 0;
    sample.reference = sample.by_lorentz(22, 200, unused);

    fmt::print("Torque map, {} orientations, one thread; the sums are timed on {} of them\n\n", map.size(),
               ours.size());
    fmt::print("| method | error, of peak | CPU seconds | ratio |\n|---|---|---|---|\n");
    fmt::print("| fieldsweep | {:.1e} | {:.3f} | 1 |\n", sample.error_of(ours), our_seconds);
    for (const double goal : {1e-3, 1e-6}) report_lorentz(sample, goal, static_cast<double>(map.size()), our_seconds);
}

}  // namespace
}  // namespace fieldsweep

int main() { fieldsweep::run_rotor_benchmark(); }
