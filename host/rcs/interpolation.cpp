#include "host/rcs/interpolation.hpp"

#include <Eigen/Core>

#include <algorithm>
#include <map>
#include <utility>

#include "host/runtime/machine.hpp"
#include "kernels/cpu/lapack.hpp"

namespace fieldsweep::rcs {
namespace {

using Samples = std::map<double, FrequencyResult>;

/// Errors are relative to each amplitude, down to this share of the largest at that frequency: 50 dB.
constexpr double error_floor = 3e-3;
constexpr std::size_t most_samples = 200;
constexpr std::size_t watched_rows = 96;

Eigen::Map<const Eigen::ArrayXcd> amplitudes_of(const std::vector<Scattering>& rows) {
    return {&rows.front().vv, static_cast<Eigen::Index>(4 * rows.size())};
}

double relative_error(const Eigen::ArrayXcd& guess, const Eigen::ArrayXcd& truth) {
    const Eigen::ArrayXd sizes = truth.abs2();
    return std::sqrt(
        ((guess - truth).abs2() / sizes.max(error_floor * error_floor * sizes.maxCoeff() + 1e-300)).maxCoeff());
}

/// Minimal rational interpolation: S(f) = Σ wⱼ Sⱼ/(f − fⱼ) ÷ Q(f), with Q(f) = Σ wⱼ/(f − fⱼ) and the unit weights that
/// make Σ wⱼ (currents and amplitudes at fⱼ) least. The zeros of Q then approach the target's resonances, and the error
/// goes as 1/|Q|, which peaks at a narrow resonance even if no sample has come near it.
class RationalFit {
public:
    explicit RationalFit(const Samples& samples) {
        const std::size_t rows = samples.begin()->second.rows.size();
        const auto count = static_cast<Eigen::Index>(samples.size());
        watched_.resize(static_cast<Eigen::Index>(4 * std::min(rows, watched_rows)), count);
        Eigen::MatrixXcd signatures(signature_size, count);
        for (const auto& [frequency, result] : samples) {
            const auto j = static_cast<Eigen::Index>(results_.size());
            results_.emplace_back(frequency, &result);
            signatures.col(j) = Eigen::VectorXcd::Map(result.signature.data(), signature_size);
            for (Eigen::Index i = 0; 4 * i < watched_.rows(); ++i) {
                // The golden ratio spreads them over every axis of the sweep.
                const auto spread = static_cast<Eigen::Index>(std::fmod(0.6180339887 * i, 1) * rows);
                watched_.col(j).segment<4>(4 * i) =
                    amplitudes_of(result.rows).segment<4>(4 * (rows > watched_rows ? spread : i));
            }
        }
        Eigen::MatrixXcd data(signatures.rows() + watched_.rows(), count);
        data << signatures / (signatures.norm() + 1e-300), watched_ / (watched_.norm() + 1e-300);
        const Eigen::VectorXd scales = (data.colwise().norm().array() + 1e-150).inverse();
        data *= scales.asDiagonal();
        const auto least = cpu::least_singular_vector(data.rows(), count, data.data());
        weights_ = scales.cwiseProduct(Eigen::VectorXcd::Map(least.data(), count));
    }

    [[nodiscard]] double doubt(double frequency) const { return 1 / std::abs(terms(frequency).sum()); }

    /// A few of the amplitudes, which are cheap to follow over the whole band.
    [[nodiscard]] Eigen::ArrayXcd watched(double frequency) const { return watched_ * shares(frequency); }

    [[nodiscard]] std::vector<Scattering> rows(double frequency) const {
        std::vector<Scattering> rows(results_.front().second->rows.size());
        auto sum = Eigen::ArrayXcd::Map(&rows.front().vv, static_cast<Eigen::Index>(4 * rows.size()));
        const Eigen::VectorXcd share = shares(frequency);
        for (Eigen::Index j = 0; j < share.size(); ++j) sum += share[j] * amplitudes_of(results_[j].second->rows);
        return rows;
    }

private:
    [[nodiscard]] Eigen::VectorXcd terms(double frequency) const {
        Eigen::VectorXcd terms = weights_;
        for (Eigen::Index j = 0; j < terms.size(); ++j) terms[j] /= frequency - results_[j].first;
        return terms;
    }
    [[nodiscard]] Eigen::VectorXcd shares(double frequency) const {
        const Eigen::VectorXcd each = terms(frequency);
        return each / each.sum();
    }

    std::vector<std::pair<double, const FrequencyResult*>> results_;
    Eigen::MatrixXcd watched_;
    Eigen::VectorXcd weights_;
};

class BandSampler {
public:
    BandSampler(const Model& model, FrequencySource& source, const Execution& execution)
        : source_(source),
          execution_(execution),
          tolerance_(model.tolerances().frequencies),
          open_(model.problem().frequencies) {
        std::sort(open_.begin(), open_.end());
        open_.erase(std::unique(open_.begin(), open_.end()), open_.end());
        const std::size_t sample_bytes = model.rows_per_frequency() * sizeof(Scattering);
        budget_ = std::min({most_samples, open_.size(), runtime::available_memory() / 2 / sample_bytes});
    }

    /// Solves where the fit is most in doubt, until twice running it has foretold the result and changed nowhere else.
    std::optional<RationalFit> settle() {
        if (budget_ < 8) return {};
        solve({open_.front(), open_[open_.size() / 2], open_.back()});
        RationalFit fit(samples_);
        for (int quiet_rounds = 0; quiet_rounds < 2;) {
            if (samples_.size() >= budget_) return {};
            const std::vector<double> chosen = most_doubtful(fit);
            solve(chosen);
            RationalFit better(samples_);
            quiet_rounds = foretold(fit, chosen) && agree(fit, better) ? quiet_rounds + 1 : 0;
            fit = std::move(better);
        }
        return fit;
    }

    [[nodiscard]] const Samples& samples() const { return samples_; }

private:
    void solve(const std::vector<double>& frequencies) {
        auto next = frequencies.begin();
        source_.solve(frequencies, {[&](std::span<const Scattering> rows) { samples_[*next].recorder().rows(rows); },
                                    [&](const Signature& signature) { samples_[*next++].signature = signature; }});
        std::erase_if(open_, [&](double frequency) { return samples_.contains(frequency); });
        // How many it will take is not known. Most bands need 15 to 30.
        const auto done = static_cast<double>(samples_.size());
        execution_.progress(done / std::min(done + static_cast<double>(open_.size()) + 1, std::max(24.0, 1.25 * done)));
    }

    [[nodiscard]] std::vector<double> most_doubtful(const RationalFit& fit) const {
        const Eigen::ArrayXd open = Eigen::ArrayXd::Map(open_.data(), static_cast<Eigen::Index>(open_.size()));
        Eigen::ArrayXd doubts =
            open.unaryExpr([&](double frequency) { return std::log(std::min(1e300, fit.doubt(frequency))); });
        std::vector<double> chosen;
        while (chosen.size() < std::min(source_.width(), budget_ - samples_.size())) {
            Eigen::Index worst = 0;
            doubts.maxCoeff(&worst);
            chosen.push_back(open[worst]);
            doubts += (open - open[worst]).abs().log();  // a sample there will take that factor off the error
        }
        return chosen;
    }

    [[nodiscard]] bool foretold(const RationalFit& fit, const std::vector<double>& frequencies) const {
        return std::all_of(frequencies.begin(), frequencies.end(), [&](double frequency) {
            return relative_error(amplitudes_of(fit.rows(frequency)), amplitudes_of(samples_.at(frequency).rows)) <
                   tolerance_;
        });
    }

    [[nodiscard]] bool agree(const RationalFit& fit, const RationalFit& better) const {
        return std::all_of(open_.begin(), open_.end(), [&](double frequency) {
            return relative_error(fit.watched(frequency), better.watched(frequency)) < tolerance_;
        });
    }

    FrequencySource& source_;
    const Execution& execution_;
    double tolerance_;
    std::vector<double> open_;  ///< the frequencies that have not been solved, rising
    std::size_t budget_;
    Samples samples_;
};

}  // namespace

void interpolate_band(const Model& model, FrequencySource& source, const FrequencySink& sink,
                      const Execution& execution) {
    BandSampler sampler(model, source, execution);
    const std::optional<RationalFit> fit = sampler.settle();
    const Samples& samples = sampler.samples();
    if (!fit) execution.note("no fit over frequency has settled, so every frequency is solved");

    const std::vector<double>& frequencies = model.problem().frequencies;
    for (auto next = frequencies.begin(); next != frequencies.end();) {
        if (samples.contains(*next)) {
            samples.at(*next++).replay(sink);
        } else if (fit) {
            FrequencyResult{fit->rows(*next++)}.replay(sink);
        } else {
            const auto known =
                std::find_if(next, frequencies.end(), [&](double each) { return samples.contains(each); });
            source.solve({std::exchange(next, known), known}, sink);
        }
    }
}

}  // namespace fieldsweep::rcs
