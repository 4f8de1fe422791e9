#pragma once

// The loops of the direct sums, with a point in each lane, for any kind of sum: Field, Gradient or Potentials.

#include <algorithm>
#include <array>
#include <span>
#include <type_traits>

#include "kernels/cpu/field/field_kernels.hpp"
#include "kernels/cpu/simd/lane_math.hpp"

namespace fieldsweep::cpu {

inline constexpr std::size_t points_per_block = 128;

/// Points and sums as arrays of each component, from which lanes are loaded.
template <template <class> class Sum>
class PointBlock {
public:
    /// The targets from `first` on, or as many as fit.
    PointBlock(const FieldTargets& targets, std::size_t first)
        : first_(first), size_(std::min(points_per_block, targets.size() - first)), singular_(targets.singular) {
        // Spare lanes repeat the last point, which keeps them as well behaved as it is.
        const std::size_t padded = (size_ + 31) / 32 * 32;
        for (std::size_t i = 0; i < padded; ++i) {
            const Vec3& point = targets.points[first + std::min(i, size_ - 1)];
            x_[i] = point.x;
            y_[i] = point.y;
            z_[i] = point.z;
        }
        for (Column& column : sums_) std::fill_n(column.begin(), padded, 0.0);
    }

    [[nodiscard]] std::size_t first() const { return first_; }
    [[nodiscard]] std::size_t size() const { return size_; }

    template <class T>
    [[nodiscard]] Vector3<T> points(std::size_t i) const {
        return {T::load(&x_[i]), T::load(&y_[i]), T::load(&z_[i])};
    }

    template <class T>
    void add(std::size_t i, const Sum<T>& sum) {
        Column* column = sums_.data();
        const auto add_value = [&](const T& value) {
            double* at = &(*column++)[i];
            (T::load(at) + value).store(at);
        };
        magnetic::for_each_value(add_value, sum);
        if (any(sum.singular > 0)) add_value(sum.singular);
    }

    /// Calls `use(index of the target, sum)`, and marks the singular targets.
    template <class Use>
    void for_each_sum(const Use& use) const {
        for (std::size_t i = 0; i < size_; ++i) {
            Sum<double> sum;
            const Column* column = sums_.data();
            magnetic::for_each_value([&](double& value) { value = (*column++)[i]; }, sum);
            use(first_ + i, sum);
            if (sums_.back()[i] > 0) singular_[first_ + i] = 1;
        }
    }

private:
    using Column = std::array<double, points_per_block>;

    alignas(64) Column x_, y_, z_;
    std::array<Column, sizeof(Sum<double>) / sizeof(double)> sums_;
    std::size_t first_;
    std::size_t size_;
    std::span<std::uint8_t> singular_;
};

/// Calls `use(records)` for the selected records of one kind, in runs that stay in the first-level cache beside a block
/// of points. A run of filaments has the node at which it starts before it.
template <class Record, class Use>
void for_each_run(const std::vector<Record>& all, std::size_t kind, const SourceSelection* selection, const Use& use) {
    constexpr std::size_t most = 16384 / sizeof(Record);
    constexpr std::uint32_t skipped = std::is_same_v<Record, magnetic::PathNode> ? 1 : 0;
    if (all.empty()) return;
    const SourceRange whole{skipped, static_cast<std::uint32_t>(all.size() - skipped)};
    for (const SourceRange& range : selection ? (*selection)[kind] : std::span(&whole, 1)) {
        for (std::size_t done = 0; done < range.count; done += most) {
            use(std::span(all).subspan(range.first + done, std::min(most, range.count - done)));
        }
    }
}

template <class Sum, class T>
void sum_filaments(std::span<const magnetic::PathNode> nodes, const magnetic::Tables& tables, const Vector3<T>& point,
                   Sum& sum) {
    magnetic::Sight<T> start = first_sight(nodes.data()[-1], tables, point, sum);
    for (const magnetic::PathNode& node : nodes) add_filament((&node)[-1], node, tables, point, start, sum);
}

template <std::size_t Abreast, template <class> class Sum>
[[gnu::flatten, gnu::noinline]] void add_filaments(std::span<const magnetic::PathNode> nodes,
                                                   const magnetic::Tables& tables, PointBlock<Sum>& block) {
    using T = Lanes<double, Abreast>;
    for (std::size_t i = 0; i < block.size(); i += T::size) {
        Sum<T> sum;
        sum_filaments(nodes, tables, block.template points<T>(i), sum);
        block.add(i, sum);
    }
}

template <std::size_t Abreast, class Record, template <class> class Sum>
[[gnu::flatten, gnu::noinline]] void add_sources(std::span<const Record> sources, const magnetic::Tables& tables,
                                                 PointBlock<Sum>& block) {
    using T = Lanes<double, Abreast>;
    for (std::size_t i = 0; i < block.size(); i += T::size) {
        const Vector3<T> point = block.template points<T>(i);
        Sum<T> sum;
        for (const Record& source : sources) add_source(source, tables, point, sum);
        block.add(i, sum);
    }
}

}  // namespace fieldsweep::cpu
