#include "host/field/evaluators/cpu_sums.hpp"

#include <array>

namespace fieldsweep::field {

double CpuSums::seconds(std::size_t points) const {
    return static_cast<double>(points) * (model_.operations() + rounded_.operations() / 2) / workers_.rate();
}

FieldEvaluator::Indices CpuSums::add_field(const FieldTargets& targets) {
    // A few points of a costly model are still shared out. Runs of 32 fill whole lanes, so they change no result.
    constexpr std::size_t longest_run = 256;
    const bool few = targets.size() < std::size_t{2048} * workers_.threads;
    const std::size_t run = few && model_.operations() + rounded_.operations() > 1e4 ? 32 : longest_run;
    if (rounded_.operations() == 0) {
        workers_.share(targets.size(), run, [&](std::size_t first, std::size_t count) {
            workers_.add_sums(model_, nullptr, targets.part(first, count));
        });
        return {};
    }

    std::vector<char> served(targets.size());
    workers_.share(targets.size(), run, [&](std::size_t first, std::size_t count) {
        std::array<Vec3, longest_run> b{};
        std::array<Vec3, longest_run> j{};
        std::array<std::uint8_t, longest_run> singular{};
        std::array<double, longest_run> error{};
        const FieldTargets own{targets.points.subspan(first, count), b, singular,
                               std::span(j).first(targets.j.empty() ? 0 : count)};
        workers_.add_sums(model_, nullptr, own);
        workers_.kernels.add_rounded(rounded_, own, error.data());
        for (std::size_t i = 0; i < count; ++i) {
            if (!magnetic::accurate_enough(b[i], error[i])) continue;
            served[first + i] = 1;
            targets.add(first + i, own, i);
        }
    });
    Indices declined;
    for (std::size_t i = 0; i < served.size(); ++i) {
        if (served[i] == 0) declined.push_back(i);
    }
    return declined;
}

}  // namespace fieldsweep::field
