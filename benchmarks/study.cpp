// bench_study field|force|inductance CASE OUT times one call on one thread, for a case that is already in memory. It
// prints the best CPU seconds and the peak of the process's memory in bytes, and writes the results to OUT as raw
// doubles: the last of B, the gradient and A that is asked for; each force and torque; or the matrix.

#include <cstdint>
#include <cstdio>
#include <fstream>
#include <string>

#include "benchmarks/timing.hpp"
#include "host/io/cases/field.hpp"

namespace fieldsweep {
namespace {

template <class Value>
void write_raw(const char* path, const std::vector<Value>& values) {
    std::ofstream(path, std::ios::binary)
        .write(reinterpret_cast<const char*>(values.data()), std::ssize(values) * sizeof(Value));
}

Seconds time_study(const std::string& study, const char* path, const char* output) {
    const Execution execution = timed_execution(1);
    const io::CaseFile file(path);
    const std::vector<FieldSource> sources = io::read_undated_sources(file.root(), {});
    const FieldSolver solver = io::read_field_solver(file.root());
    if (study == "force") {
        const MovingBody body = io::read_body(file.root());
        ForceResult result;
        const Seconds seconds = best_of_runs([&] { result = force(sources, body, execution, solver); });
        write_raw(output, result.wrenches);
        return seconds;
    }
    if (study == "inductance") {
        InductanceResult result;
        const Seconds seconds = best_of_runs([&] { result = inductance(sources, {}, execution, solver); });
        write_raw(output, result.poses[0].inductance);
        return seconds;
    }
    const io::PointTable table = io::read_field_points(file.root(), {.most_in_memory = SIZE_MAX}, execution);
    const FieldQuantities quantities = io::read_quantities(file.root());
    std::vector<Vec3> values;
    const auto keep = [&](const FieldBatch& batch) {
        for (const FieldGradient& rows : batch.gradient) values.insert(values.end(), rows.begin(), rows.end());
        const std::span<const Vec3> vectors = quantities.a ? batch.a : batch.flux_density;
        if (!quantities.gradient) values.insert(values.end(), vectors.begin(), vectors.end());
    };
    const Seconds seconds = best_of_runs([&] {
        values.clear();
        map_field(sources, table.points, keep, execution, solver, quantities);
    });
    write_raw(output, values);
    return seconds;
}

}  // namespace
}  // namespace fieldsweep

int main(int count, char** arguments) {
    if (count != 4) return 2;
    const double seconds = fieldsweep::time_study(arguments[1], arguments[2], arguments[3]).cpu;
    std::printf("%g %g\n", seconds, static_cast<double>(fieldsweep::runtime::peak_memory()));
}
