#pragma once

#include "fieldsweep/field.hpp"
#include "host/field/field_devices.hpp"
#include "host/field/point_cursor.hpp"
#include "host/runtime/cluster.hpp"

namespace fieldsweep::field {

/// A field that depends on a point's row as well as on its place, as on the date in that row.
class RowField {
public:
    virtual ~RowField() = default;

    /// The fewest points that a batch should have.
    [[nodiscard]] virtual std::size_t batch_points() const = 0;

    /// `first` is the row of the first target.
    virtual void add_field(std::size_t first, const FieldTargets& targets) = 0;
};

struct MapOptions {
    FieldSolver solver;
    FieldQuantities quantities;
    runtime::Cluster* cluster = nullptr;
    CostModel costs;
    RowField* dated = nullptr;
    std::vector<FieldModel>* prepared = nullptr;  ///< the sources' models, if they have been built and warned of
};

/// map_field(), with the assumptions of `auto` open to tests.
///
/// With a cluster, every rank calls it with the same sources and points, and takes a slice of each batch. Only rank 0
/// receives batches and returns, and it alone adds the field of `dated`.
FieldSummary map(std::span<const FieldSource> sources, PointCursor points,
                 const std::function<void(const FieldBatch&)>& receive, const Execution& execution,
                 const MapOptions& options = {});

}  // namespace fieldsweep::field
