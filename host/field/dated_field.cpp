#include "host/field/dated_field.hpp"

#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "host/common/epochs.hpp"
#include "host/field/mapper.hpp"
#include "host/field/sources/models.hpp"

namespace fieldsweep {
namespace field {
namespace {

void validate_pieces(const VaryingHarmonics& model) {
    for (std::size_t i = 0; i < model.pieces.size(); ++i) {
        const auto& [start, snapshots] = model.pieces[i];
        bool is_ordered = !snapshots.empty() && std::isfinite(start) && (i == 0 || start > model.pieces[i - 1].start);
        for (std::size_t j = 1; j < snapshots.size(); ++j)
            is_ordered = is_ordered && snapshots[j].epoch > snapshots[j - 1].epoch;
        if (is_ordered) continue;
        throw InputError(model.location, fmt::format("piece {} must start after the one before it, and have snapshots "
                                                     "with rising epochs",
                                                     i + 1));
    }
}

}  // namespace

DatedField::DatedField(std::span<const VaryingHarmonics> models, const std::vector<double>& epochs,
                       const Execution& execution)
    : models_(models), epochs_(epochs), execution_(execution) {
    if (execution.device == Device::gpu) batch_points_ = 1 << 20;
    constexpr std::size_t terms_worth_shells = 2000;  // such a model is sampled on spheres, once for each batch
    for (const VaryingHarmonics& model : models) {
        validate_pieces(model);
        if (!model.pieces.empty() && model.pieces[0].snapshots[0].terms.size() > terms_worth_shells)
            batch_points_ = 1 << 20;
    }
}

void DatedField::add_field(std::size_t first, const FieldTargets& targets) {
    const std::span<const double> epochs = std::span(epochs_).subspan(first, targets.size());
    for (const VaryingHarmonics& model : models_) {
        if (model.pieces.empty()) continue;
        std::vector<std::vector<std::uint32_t>> by_piece(model.pieces.size());
        for (std::uint32_t i = 0; i < epochs.size(); ++i) {
            if (!std::isfinite(epochs[i]))
                throw InputError(fmt::format("the epoch of point {} is not finite", first + i + 1));
            if (!spans(model, epochs[i]) && !(model.extrapolates && std::exchange(warned_of_span_, true)))
                report_epoch_outside(model, epochs[i], execution_);
            by_piece[piece_at(model, epochs[i])].push_back(i);
        }
        for (std::size_t piece = 0; piece < by_piece.size(); ++piece) {
            if (!by_piece[piece].empty()) add_piece(model, model.pieces[piece], by_piece[piece], epochs, targets);
        }
    }
}

void DatedField::add_piece(const VaryingHarmonics& model, const VaryingHarmonics::Piece& piece,
                           std::span<const std::uint32_t> indices, std::span<const double> epochs,
                           const FieldTargets& targets) {
    std::vector<Vec3> points;
    points.reserve(indices.size());
    for (const std::uint32_t index : indices) points.push_back(targets.points[index]);
    Execution silent = execution_;
    silent.on_progress = {};
    silent.on_warning = {};
    const Harmonics& constant = model.constant;
    const WantedSums wanted = WantedSums::of(targets);
    FieldSums sums;
    for (std::size_t snapshot = 0; snapshot < piece.snapshots.size(); ++snapshot) {
        const FieldSource source{
            Harmonics{piece.snapshots[snapshot].terms, constant.radius, constant.normalization, constant.kind},
            model.placement, model.location};
        const FieldTargets own = sums.reset(points, wanted);
        std::vector<FieldModel> models = build_models({&source, 1}, silent);
        Mapper({&source, 1}, models, {.points = static_cast<double>(points.size()), .wanted = wanted}, silent)
            .add_by_points(own);
        for (std::size_t i = 0; i < indices.size(); ++i) {
            targets.add(indices[i], own, i, snapshot_weight(piece, snapshot, epochs[indices[i]]));
        }
    }
}

}  // namespace field

std::vector<Vec3> flux_density_at_epochs(const VaryingHarmonics& model, std::span<const Vec3> points,
                                         std::span<const double> epochs, const Execution& execution) {
    if (epochs.size() != points.size()) {
        throw InputError(
            fmt::format("there are {} points and {} epochs; give one for each", points.size(), epochs.size()));
    }
    const std::vector<double> all_epochs(epochs.begin(), epochs.end());
    field::DatedField varying({&model, 1}, all_epochs, execution);
    const FieldSource constant{model.constant, model.placement, model.location};
    std::vector<Vec3> b;
    const auto append = [&](const FieldBatch& batch) {
        b.insert(b.end(), batch.flux_density.begin(), batch.flux_density.end());
    };
    field::map({&constant, 1}, field::PointCursor(points), append, execution, {.dated = &varying});
    return b;
}

}  // namespace fieldsweep
