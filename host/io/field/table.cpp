#include "host/io/field/table.hpp"

#include <algorithm>

namespace fieldsweep::io {
namespace {

std::vector<Column> columns_of(Coordinates coordinates) {
    if (coordinates == Coordinates::spherical) {
        return {{"r_m", "r", "m"},   {"theta_deg", "θ", "deg"}, {"phi_deg", "φ", "deg"},
                {"br_t", "Br", "T"}, {"btheta_t", "Bθ", "T"},   {"bphi_t", "Bφ", "T"}};
    }
    if (coordinates == Coordinates::geodetic) {
        return {{"latitude_deg", "Latitude", "deg"}, {"longitude_deg", "Longitude", "deg"},
                {"height_m", "Height", "m"},         {"bnorth_t", "B north", "T"},
                {"beast_t", "B east", "T"},          {"bdown_t", "B down", "T"}};
    }
    return {{"x_m", "x", "m"},   {"y_m", "y", "m"},   {"z_m", "z", "m"},
            {"bx_t", "Bx", "T"}, {"by_t", "By", "T"}, {"bz_t", "Bz", "T"}};
}

}  // namespace

TableLayout field_layout(const FieldPoints& points, std::string title) {
    TableLayout layout{.title = std::move(title), .columns = columns_of(Coordinates::cartesian)};
    const std::vector<Column> own = columns_of(points.coordinates);
    if (points.coordinates != Coordinates::cartesian)
        layout.columns.insert(layout.columns.end(), own.begin(), own.end());
    if (const auto* grid = std::get_if<PointGrid>(&points.values)) {
        for (std::size_t i = 0; i < 3; ++i) layout.axes.push_back({own[i].name, grid->axes[i].size()});
    }
    layout.picture = {.values = {own[3].name, own[4].name, own[5].name}, .field = FieldColumns{}};
    return layout;
}

void FieldRows::operator()(const FieldBatch& batch) {
    constexpr std::size_t most_rows = 1 << 15;
    const std::size_t width = table_.layout().columns.size();
    for (std::size_t first = 0; first < batch.positions.size(); first += most_rows) {
        const std::size_t count = std::min(most_rows, batch.positions.size() - first);
        rows_.resize(count * width);
        double* cell = rows_.data();
        const auto put = [&](const Vec3& v) {
            for (const double value : {v.x, v.y, v.z}) *cell++ = value;
        };
        for (std::size_t i = first; i < first + count; ++i) {
            put(batch.positions[i]);
            put(batch.flux_density[i]);
            if (width == 6) continue;
            put(batch.coordinates[i]);
            put(batch.local[i]);
        }
        table_.write(rows_);
    }
}

}  // namespace fieldsweep::io
