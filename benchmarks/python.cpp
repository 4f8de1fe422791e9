// bench_python CASE reads the sources and the points of a field case. Then, for each line on its standard input, it
// evaluates B at them by the C++ call that the Python package makes, and prints the CPU seconds and the sum of Bz.

#include <cstdint>
#include <cstdio>
#include <ctime>
#include <iostream>
#include <string>

#include "host/io/cases/field.hpp"

int main(int count, char** arguments) {
    using namespace fieldsweep;
    if (count != 2) return 2;
    const Execution execution{.device = Device::cpu, .threads = 1};
    const io::CaseFile file(arguments[1]);
    const PreparedSources sources(io::read_sources(file.root(), execution).sources);
    const io::PointTable table = io::read_field_points(file.root(), {.most_in_memory = SIZE_MAX}, execution);
    const auto& points = std::get<std::vector<Vec3>>(table.points.values);
    std::vector<Vec3> b(points.size());
    for (std::string line; std::getline(std::cin, line);) {
        const std::clock_t start = std::clock();
        sources.evaluate(points, {.flux_density = b}, execution);
        const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
        double sum = 0;
        for (const Vec3& value : b) sum += value.z;
        std::printf("%g %.17g\n", seconds, sum);
        std::fflush(stdout);
    }
}
