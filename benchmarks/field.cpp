// bench_field CASE THREADS OUT times map_field() on a case that is already in memory, and writes the components of B
// in the points' own directions to OUT as raw doubles. It prints the best CPU and wall seconds.
// bench_field --csv prints the CPU seconds of writing a map as CSV, and of the same rows through printf.

#include "host/io/cases/field.hpp"

#include <array>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <string>

#include "benchmarks/timing.hpp"
#include "host/io/field/table.hpp"

namespace fieldsweep {
namespace {

Seconds time_case(const char* path, int threads, const char* output) {
    const Execution execution = timed_execution(threads);
    const io::CaseFile file(path);
    const std::vector<FieldSource> sources = io::read_field_case(file.root(), false, {}).sources;
    const io::PointTable point_table = io::read_field_points(file.root(), {.most_in_memory = SIZE_MAX}, execution);
    const FieldPoints& points = point_table.points;
    std::vector<Vec3> b;
    const Seconds seconds = best_of_runs([&] {
        b.clear();
        map_field(
            sources, points,
            [&](const FieldBatch& batch) { b.insert(b.end(), batch.local.begin(), batch.local.end()); }, execution);
    });
    std::ofstream(output, std::ios::binary)
        .write(reinterpret_cast<const char*>(b.data()), std::ssize(b) * sizeof(Vec3));
    return seconds;
}

void time_csv() {
    std::vector<double> axis(60);
    for (std::size_t i = 0; i < axis.size(); ++i) axis[i] = (i - 29.5) / 30;
    const FieldPoints points{PointGrid{{axis, axis, axis}}};
    std::vector<double> rows;
    map_field(std::array{FieldSource{CurrentLoop{0.5, 1}, {{0.1, 0.2, 0.3}, {10, 20, 30}}}}, points,
              [&](const FieldBatch& batch) {
                  for (std::size_t i = 0; i < batch.positions.size(); ++i) {
                      for (const Vec3& v : {batch.positions[i], batch.flux_density[i]})
                          rows.insert(rows.end(), {v.x, v.y, v.z});
                  }
              });
    const Seconds ours = best_of_runs([&] {
        io::TableWriter table(io::field_layout({points}, ""), {"/dev/null"},
                              {{"", io::standard_formats().front().open}});
        table.write(rows);
        table.finish();
    });
    const Seconds plain = best_of_runs([&] {
        std::FILE* file = std::fopen("/dev/null", "w");
        for (const double* r = rows.data(); r < rows.data() + rows.size(); r += 6) {
            std::fprintf(file, "%.17g,%.17g,%.17g,%.17g,%.17g,%.17g\n", r[0], r[1], r[2], r[3], r[4], r[5]);
        }
        std::fclose(file);
    });
    std::printf("%g %g\n", ours.cpu, plain.cpu);
}

}  // namespace
}  // namespace fieldsweep

int main(int count, char** arguments) {
    if (count == 4) {
        const auto [cpu, wall] = fieldsweep::time_case(arguments[1], std::stoi(arguments[2]), arguments[3]);
        std::printf("%g %g\n", cpu, wall);
    } else {
        fieldsweep::time_csv();
    }
}
