#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "host/io/field/parsers.hpp"
#include "host/io/field/row.hpp"
#include "host/io/table_reader.hpp"

namespace fieldsweep {
namespace io {
namespace {

constexpr double geomagnetic_radius = 6371200;
constexpr double cof_lifetime = 5;  ///< years

/// Gathers terms, and refuses impossible and repeated ones.
class TermList {
public:
    explicit TermList(const HarmonicsFile& file) : kept_degree_(file.degree) {}

    /// With `signed_order`, the row of a negative m gives h, and is no repeat of the one that gives g.
    void add(double n, double m, double g, double h, const Location& location, bool signed_order = false) {
        if (n != std::floor(n) || m != std::floor(m) || std::abs(m) > n || (m < 0 && !signed_order)) {
            throw InputError(location, fmt::format("the row has n = {} and m = {}; they must be whole numbers with "
                                                   "0 ≤ m ≤ n, and n comes first",
                                                   n, m));
        }
        ++rows_;
        if (kept_degree_ && n > *kept_degree_) return;
        if (n > Harmonics::highest_degree) {
            throw InputError(location, fmt::format("degree {} is over the limit of {}; cut the model off with the key "
                                                   "degree",
                                                   n, Harmonics::highest_degree));
        }
        const auto index = static_cast<std::size_t>(n * n + n + m);
        if (index >= seen_.size()) seen_.resize(2 * index + 1);
        if (seen_[index])
            throw InputError(location, fmt::format("n = {}, m = {} comes a second time; remove one", n, m));
        seen_[index] = true;
        terms_.push_back({static_cast<int>(n), static_cast<int>(std::abs(m)), g, h});
    }

    [[nodiscard]] std::size_t rows() const { return rows_; }

    std::vector<Harmonics::Term> finish(const Location& location) && {
        if (rows_ == 0) throw InputError(Location{location.file}, "the file has no coefficients");
        if (terms_.empty()) {
            throw InputError(Location{location.file},
                             fmt::format("no term has degree {} or less; raise degree", *kept_degree_));
        }
        return std::move(terms_);
    }

private:
    std::optional<int> kept_degree_;
    std::size_t rows_ = 0;
    std::vector<bool> seen_;
    std::vector<Harmonics::Term> terms_;
};

std::vector<Harmonics::Term> parse_coefficient_table(LineReader lines, const HarmonicsFile& file,
                                                     const Execution& execution) {
    TableReader table(
        std::move(lines),
        {{{"n l degree"}, {"m order"}, {"g gnm", Quantity::flux_density}, {"h hnm", Quantity::flux_density, NAN}}});
    const auto unit_of = [&](std::size_t column) {
        return table.has_unit(column) ? 1 : file.tesla_per_unit.value_or(1);
    };
    if (file.tesla_per_unit && (table.has_unit(2) || table.has_unit(3))) {
        execution.warn(table.location().annotate("the header gives a unit, which is used in place of the key units"));
    }
    TermList terms(file);
    for (std::array<double, 4> row{}; table.next(row);) {
        if (std::isnan(row[3])) {
            if (row[1] != 0) throw InputError(table.location(), "h is missing; it may be left blank only where m is 0");
            row[3] = 0;
        }
        terms.add(row[0], row[1], row[2] * unit_of(2), row[3] * unit_of(3), table.location());
    }
    return std::move(terms).finish(table.location());
}

double required_epoch(const HarmonicsFile& file, const WordRow& row, double first, double last) {
    if (file.epoch && std::isfinite(*file.epoch)) return *file.epoch;
    row.refuse(fmt::format("the model varies in time, from {} to {}; give an epoch, such as epoch = {}", first, last,
                           std::floor((first + last) / 2)));
}

/// The weight of each column of an .shc file at the epoch. A spline of this order is one polynomial over each `step`
/// columns, which Lagrange's formula recovers.
std::vector<double> column_weights(const WordRow& row, std::size_t times, std::size_t order, std::size_t step,
                                   const HarmonicsFile& file) {
    if (row.size() != times)
        row.refuse(fmt::format("the line has {} epochs and the header announces {}", row.size(), times));
    std::vector<double> epochs;
    for (std::size_t i = 0; i < times; ++i) {
        epochs.push_back(row.number(i, "the epochs in decimal years"));
        if (i > 0 && epochs[i] <= epochs[i - 1]) row.refuse("the epochs must rise from left to right");
    }
    if (times == 1) return {1};
    const std::size_t last = (times - 1) / step * step;
    const double epoch = required_epoch(file, row, epochs[0], epochs[last]);
    if (epoch < epochs[0] || epoch > epochs[last]) {
        row.refuse(
            fmt::format("the model runs from {} to {}; epoch {} is outside that span, so choose another epoch or "
                        "model",
                        epochs[0], epochs[last], epoch));
    }
    std::vector<double> weights(times);
    const std::size_t before = std::upper_bound(epochs.begin(), epochs.end(), epoch) - epochs.begin() - 1;
    const std::size_t first = order == 1 ? before : std::min(before / step * step, last - step);
    const auto column = [&](std::size_t i) { return first + i * step / std::max<std::size_t>(order - 1, 1); };
    for (std::size_t i = 0; i < order; ++i) {
        double& weight = weights[column(i)] = 1;
        for (std::size_t j = 0; j < order; ++j) {
            if (j != i) weight *= (epoch - epochs[column(j)]) / (epochs[column(i)] - epochs[column(j)]);
        }
    }
    return weights;
}

std::vector<Harmonics::Term> parse_shc(WordRow row, const HarmonicsFile& file, const Execution& execution) {
    constexpr std::string_view header = "`nmin nmax times order step`";
    if (!row.next()) row.refuse(fmt::format("the file is empty; it should start with {}", header));
    const int lowest = row.whole_number(0, header);
    const int highest = row.whole_number(1, header);
    const int times = row.whole_number(2, header);
    const int order = row.whole_number(3, header);
    const int step = std::max(row.whole_number(4, header), 1);
    if (lowest < 0 || highest < lowest || times < 1 ||
        (times > 1 && (order < 1 || order > 32 || order > step + 1 || step >= times))) {
        row.refuse(
            fmt::format("these numbers describe no model; the line should be {}, with order ≤ step + 1", header));
    }
    if (!row.next()) row.refuse("the file ends before its line of epochs; it may have been cut short");
    const std::vector<double> weights = column_weights(row, times, order, step, file);

    const std::string form = fmt::format("`n m` and {} values", times);
    const double unit = file.tesla_per_unit.value_or(1e-9);
    TermList terms(file);
    while (row.next()) {
        if (row.size() > weights.size() + 2)
            row.refuse(fmt::format("the line has too many values; it should be {}", form));
        const double n = row.number(0, form);
        const double m = row.number(1, form);
        double value = 0;
        for (std::size_t i = 0; i < weights.size(); ++i) value += weights[i] * row.number(i + 2, form);
        terms.add(n, m, m < 0 ? 0 : unit * value, m < 0 ? unit * value : 0, row.location(), true);
    }
    const double announced = std::pow(highest + 1.0, 2) - std::pow(lowest, 2);
    if (terms.rows() > 0 && terms.rows() < announced) {
        execution.warn(
            row.location().annotate(fmt::format("degrees {} to {} need {} rows and there are {}, so the file may "
                                                "have been cut short; the missing terms count as zero",
                                                lowest, highest, announced, terms.rows())));
    }
    return std::move(terms).finish(row.location());
}

std::vector<Harmonics::Term> parse_cof(WordRow row, const HarmonicsFile& file, const Execution& execution) {
    if (!row.next()) row.refuse("the file is empty; it should start with `epoch name date`");
    const double start = row.number(0, "`epoch name date`");
    if (row.size() >= 6 && parse_number(row.word(1)))
        row.refuse("the first line is missing; it should be `epoch name date`");
    const double years = required_epoch(file, row, start, start + cof_lifetime) - start;
    if (years < 0 || years > cof_lifetime) {
        execution.warn(row.location().annotate(fmt::format("the model is meant for {} to {}, and is extrapolated to {}",
                                                           start, start + cof_lifetime, *file.epoch)));
    }
    constexpr std::string_view form = "`n m g h ġ ḣ`";
    const double unit = file.tesla_per_unit.value_or(1e-9);
    TermList terms(file);
    while (row.next() && !row.word(0).starts_with("9999")) {
        if (row.size() > 6) row.refuse(fmt::format("the line has too many values; it should be {}", form));
        std::array<double, 6> values{};
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = row.number(i, form);
        const auto [n, m, g, h, g_rate, h_rate] = values;
        terms.add(n, m, unit * (g + years * g_rate), unit * (h + years * h_rate), row.location());
    }
    if (row.size() == 0 && terms.rows() > 0) {
        execution.warn(
            row.location().annotate("the closing line of nines is missing, so the file may have been cut short"));
    }
    return std::move(terms).finish(row.location());
}

}  // namespace

Harmonics parse_harmonics(LineReader lines, const HarmonicsFile& file, const Execution& execution) {
    const std::string extension = extension_of(file.path);
    if (extension == ".shc") return {parse_shc(WordRow(std::move(lines)), file, execution), geomagnetic_radius};
    if (extension == ".cof") return {parse_cof(WordRow(std::move(lines)), file, execution), geomagnetic_radius};
    return {parse_coefficient_table(std::move(lines), file, execution)};
}

}  // namespace io

Harmonics read_harmonics(const HarmonicsFile& file, const Execution& execution) {
    return io::parse_harmonics(io::LineReader(file.path), file, execution);
}

}  // namespace fieldsweep
