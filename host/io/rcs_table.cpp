#include "host/io/rcs_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

#include "host/io/strings.hpp"

namespace fieldsweep::io {

RcsTable::RcsTable(const RcsProblem& problem, bool with_errors) {
    layout_.title = problem.observe ? "Bistatic radar cross section" : "Monostatic radar cross section";
    const auto add_axis = [&](Column column, const std::vector<double>& values) {
        layout_.axes.push_back({column.name, values.size()});
        layout_.columns.push_back(std::move(column));
        axes_.push_back(&values);
    };
    add_axis({"frequency_hz", "Frequency", "Hz"}, problem.frequencies);
    add_axis({"theta_deg", "θ", "deg"}, problem.radar.theta);
    add_axis({"phi_deg", "φ", "deg"}, problem.radar.phi);
    if (problem.observe) {
        add_axis({"obs_theta_deg", "Receiver θ", "deg"}, problem.observe->theta);
        add_axis({"obs_phi_deg", "Receiver φ", "deg"}, problem.observe->phi);
    }
    place_.resize(axes_.size());

    const auto add_polarisations = [&](const char* suffix, const char* label, const char* unit) {
        for (const std::string name : {"VV", "VH", "HV", "HH"})
            layout_.columns.push_back({lower(name) + suffix, name + label, unit, true});
    };
    add_polarisations("_dbsm", "", "dBsm");
    add_polarisations("_phase_deg", " phase", "deg");
    if (with_errors) add_polarisations("_error_db", " error", "dB");
    if (problem.cross_sections) {
        for (const std::string wave : {"V", "H"}) {
            for (const std::string name : {"Extinction", "Scattering", "Absorption"}) {
                layout_.columns.push_back(
                    {fmt::format("{}_{}_m2", lower(name), lower(wave)), fmt::format("{}, {}", name, wave), "m²"});
            }
        }
    }
    layout_.picture.values = {"vv_dbsm", "hh_dbsm", "vh_dbsm"};
    if (problem.observe) layout_.picture.values.emplace_back("hv_dbsm");  // monostatic, it equals VH by reciprocity
}

std::span<const double> RcsTable::cells(std::span<const Scattering> rows,
                                        std::span<const std::array<double, 4>> errors_db) {
    cells_.clear();
    for (std::size_t row = 0; row < rows.size(); ++row) {
        for (std::size_t axis = 0; axis < axes_.size(); ++axis) cells_.push_back((*axes_[axis])[place_[axis]]);
        for (std::size_t axis = axes_.size(); axis-- > 0;) {
            if (++place_[axis] < axes_[axis]->size()) break;
            place_[axis] = 0;
        }

        const std::array amplitudes{rows[row].vv, rows[row].vh, rows[row].hv, rows[row].hh};
        for (const auto& amplitude : amplitudes) cells_.push_back(to_dbsm(amplitude));
        for (const auto& amplitude : amplitudes) {
            cells_.push_back(amplitude == 0.0 ? 0 : std::arg(amplitude) * (180 / std::numbers::pi));
        }
        if (!errors_db.empty()) cells_.insert(cells_.end(), errors_db[row].begin(), errors_db[row].end());
        if (sections_.empty()) continue;
        for (const CrossSections::OfWave& wave : {sections_.front().v, sections_.front().h})
            cells_.insert(cells_.end(), {wave.extinction, wave.scattering, wave.absorption});
        const bool ends_cut =
            std::all_of(place_.begin() + 3, place_.end(), [](std::size_t place) { return place == 0; });
        if (ends_cut) sections_.pop_front();
    }
    return cells_;
}

}  // namespace fieldsweep::io
