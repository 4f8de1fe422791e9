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
    if (coordinates == Coordinates::cylindrical) {
        return {{"rho_m", "ρ", "m"},   {"phi_deg", "φ", "deg"}, {"z_m", "z", "m"},
                {"brho_t", "Bρ", "T"}, {"bphi_t", "Bφ", "T"},   {"bz_t", "Bz", "T"}};
    }
    return {{"x_m", "x", "m"},   {"y_m", "y", "m"},   {"z_m", "z", "m"},
            {"bx_t", "Bx", "T"}, {"by_t", "By", "T"}, {"bz_t", "Bz", "T"}};
}

std::vector<Column> columns_of(const FieldQuantities& quantities) {
    std::vector<Column> columns;
    const auto add_vector = [&](const std::string& name, const std::string& label, const char* suffix,
                                const char* unit) {
        for (const char axis : {'x', 'y', 'z'}) columns.push_back({name + axis + suffix, label + axis, unit});
    };
    if (quantities.h) add_vector("h", "H", "_a_per_m", "A/m");
    if (quantities.magnitude) columns.push_back({"b_t", "|B|", "T"});
    for (const std::string axis : {"x", "y", "z"}) {
        if (quantities.gradient) add_vector("db" + axis + "_d", "∂B" + axis + "/∂", "_t_per_m", "T/m");
    }
    if (quantities.a) add_vector("a", "A", "_tm", "T·m");
    if (quantities.potential) columns.push_back({"v_tm", "V", "T·m"});
    if (quantities.angles) {
        columns.insert(columns.end(), {{"declination_deg", "Declination", "deg"},
                                       {"inclination_deg", "Inclination", "deg"},
                                       {"bhorizontal_t", "B horizontal", "T"}});
    }
    return columns;
}

bool has_column(const std::vector<Column>& columns, const std::string& name) {
    return std::any_of(columns.begin(), columns.end(), [&](const Column& c) { return c.name == name; });
}

}  // namespace

TableLayout field_layout(const PointTable& table, std::string title, bool shows_epochs,
                         const FieldQuantities& quantities) {
    const FieldPoints& points = table.points;
    TableLayout layout{.title = std::move(title), .columns = columns_of(Coordinates::cartesian)};
    const std::vector<Column> own = columns_of(points.coordinates);
    for (const Column& column : own) {
        if (!has_column(layout.columns, column.name)) layout.columns.push_back(column);
    }
    if (shows_epochs) layout.columns.push_back({"epoch_year", "Epoch"});
    const std::vector<Column> further = columns_of(quantities);
    for (const Table::Column& kept : table.rows->kept) {
        // A measured bx_t is set beside the computed one.
        std::string name = kept.name;
        while (has_column(layout.columns, name) || has_column(further, name)) name += "_file";
        layout.columns.push_back({.name = name, .label = kept.name, .words = kept.words, .is_copied = true});
    }
    if (const auto* grid = std::get_if<PointGrid>(&points.values)) {
        for (std::size_t i = 0; i < 3; ++i) layout.axes.push_back({own[i].name, grid->axes[i].size()});
    }
    layout.picture = {.values = {own[3].name, own[4].name, own[5].name}, .field = FieldColumns{}};
    for (const Column& column : further) {
        layout.columns.push_back(column);
        layout.picture.field->further.push_back(column.name);
    }
    if (table.rows->has_dates) layout.picture.epochs = {table.rows, &table.rows->epochs};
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
            if (coordinates_ == Coordinates::cylindrical) {
                for (const double value :
                     {batch.coordinates[i].x, batch.coordinates[i].y, batch.local[i].x, batch.local[i].y})
                    *cell++ = value;
            } else if (coordinates_ != Coordinates::cartesian) {
                put(batch.coordinates[i]);
                put(batch.local[i]);
            }
            if (shows_epochs_) *cell++ = data_->epochs[batch.first + i];
            for (const Table::Column& kept : data_->kept) *cell++ = kept.values[batch.first + i];
            if (!batch.h.empty()) put(batch.h[i]);
            if (!batch.magnitude.empty()) *cell++ = batch.magnitude[i];
            for (std::size_t row = 0; row < 3 && !batch.gradient.empty(); ++row) put(batch.gradient[i][row]);
            if (!batch.a.empty()) put(batch.a[i]);
            if (!batch.potential.empty()) *cell++ = batch.potential[i];
            if (!batch.angles.empty())
                put({batch.angles[i].declination, batch.angles[i].inclination, batch.angles[i].horizontal});
        }
        table_.write(rows_);
    }
}

}  // namespace fieldsweep::io
