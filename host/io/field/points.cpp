#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>

#include "host/io/field/parsers.hpp"
#include "host/io/table_reader.hpp"

namespace fieldsweep {
namespace io {
namespace {

/// From the length of its first lines.
std::size_t estimate_lines(const std::filesystem::path& path) {
    if (!std::filesystem::is_regular_file(path)) return 0;
    std::string start;
    InputFile(path).append_to(start, 1 << 20);
    const auto ends =
        std::max(std::count(start.begin(), start.end(), '\n'), std::count(start.begin(), start.end(), '\r'));
    return static_cast<std::size_t>(1.0 * ends * std::filesystem::file_size(path) / (start.size() + 1));
}

FieldPoints open_points(const std::filesystem::path& path) {
    if (extension_of(path) != ".npy") return parse_point_table(LineReader(path));
    static_cast<void>(InputFile(path));  // for its message if the file cannot be read
    return parse_npy_points(std::make_shared<std::ifstream>(path, std::ios::binary), path.string());
}

/// The points that were read ahead, then the rest.
struct ResumedStream {
    std::vector<Vec3> ahead;
    std::function<std::size_t(std::span<Vec3>)> rest;
    std::size_t given = 0;

    std::size_t operator()(std::span<Vec3> room) {
        const std::size_t count = std::min(room.size(), ahead.size() - given);
        if (count == 0) return rest(room);
        std::copy_n(ahead.data() + given, count, room.data());
        given += count;
        return count;
    }
};

}  // namespace

FieldPoints parse_point_table(LineReader lines) {
    using enum Quantity;
    const std::vector<ColumnLayout> layouts{
        {{"x", length}, {"y", length}, {"z", length}},
        {{"r radius", length}, {"theta θ colatitude", angle}, {"phi φ ϕ", angle}},
        {{"latitude lat", angle}, {"longitude lon long lng", angle}, {"height h altitude alt", length}}};
    const auto table = std::make_shared<TableReader>(std::move(lines), layouts);
    const Coordinates system =
        std::array{Coordinates::cartesian, Coordinates::spherical, Coordinates::geodetic}[table->layout()];
    const auto read = [table, system](std::span<Vec3> room) {
        std::size_t count = 0;
        for (std::array<double, 3> row{}; count < room.size() && table->next(row); ++count) {
            if (system == Coordinates::spherical && row[0] < 0) {
                throw InputError(table->location(), fmt::format("r is {} m; it cannot be negative", row[0]));
            }
            if (system == Coordinates::geodetic && std::abs(row[0]) > 90) {
                throw InputError(table->location(),
                                 fmt::format("the latitude is {}; it must be from -90 to 90 degrees", row[0]));
            }
            room[count] = {row[0], row[1], row[2]};
        }
        return count;
    };
    return {PointStream{read}, system};
}

}  // namespace io

FieldPoints read_points(const std::filesystem::path& path, std::size_t most_in_memory) {
    FieldPoints points = io::open_points(path);
    PointStream stream = std::get<PointStream>(points.values);
    // Reading ahead also finds the faults of any but a huge file before the first result is printed.
    std::vector<Vec3> ahead;
    for (std::vector<Vec3> more(4096); ahead.size() <= most_in_memory;) {
        const std::size_t count = stream.read(more);
        if (count == 0) return {std::move(ahead), points.coordinates};
        ahead.insert(ahead.end(), more.data(), more.data() + count);
    }
    const std::size_t expected =
        std::max(stream.expected > 0 ? stream.expected : io::estimate_lines(path), ahead.size());
    return {PointStream{io::ResumedStream{std::move(ahead), std::move(stream.read)}, expected}, points.coordinates};
}

}  // namespace fieldsweep
