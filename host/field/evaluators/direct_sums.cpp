#include "host/field/evaluators/direct_sums.hpp"

#include <future>
#include <numeric>

#include "fieldsweep/error.hpp"
#include "host/field/evaluators/rounding.hpp"
#include "host/field/evaluators/spot_check.hpp"
#include "host/field/sources/models.hpp"
#include "host/field/sources/multipoles.hpp"

namespace fieldsweep::field {
namespace {

/// Makes an evaluator of a function, for add_field_at().
template <class Add>
class Forwarding final : public FieldEvaluator {
public:
    explicit Forwarding(Add add) : add_(std::move(add)) {}
    [[nodiscard]] double seconds(std::size_t) const override { return 0; }
    [[nodiscard]] Indices add_field(const FieldTargets& targets) override { return add_(targets); }

private:
    Add add_;
};

}  // namespace

DirectSums::DirectSums(FieldModel& model, FieldPrecision precision, FieldDevices& devices, const Workers& workers)
    : model_(model), precision_(precision), devices_(devices), workers_(workers) {
    prepare();
}

void DirectSums::prepare() {
    revision_ = model_.revision;
    double_.on_cards.clear();
    single_.on_cards.clear();
    if (work_of(model_, precision_).in_single == 0) return;
    unrounded_ = model_;
    single_.rounded = take_rounded(unrounded_);
}

double DirectSums::seconds(std::size_t points) const {
    return static_cast<double>(points) * devices_.seconds(work_of(model_, precision_));
}

FieldEvaluator::Indices DirectSums::add_field(const FieldTargets& targets) {
    if (!lone_series(model_)) add_multipoles(model_, targets);
    if (revision_ != model_.revision) prepare();
    Indices left;
    if (single_.rounded.operations() > 0) {
        left = run(single_, targets);
        points_in_single_ += targets.size() - left.size();
        Forwarding in_double([&](const FieldTargets& rest) { return run(double_, rest); });
        left = add_field_at(in_double, targets, left);
    } else {
        left = run(double_, targets);
    }
    CpuSums on_cpu(model_, double_.rounded, workers_);
    return add_field_at(on_cpu, targets, left);
}

FieldEvaluator::Indices DirectSums::run(Pass& pass, const FieldTargets& targets) {
    std::erase_if(pass.on_cards, [&](const auto& entry) { return !devices_.chosen().has(entry.first); });
    if (devices_.on_gpu()) return run_on_cards(pass, targets);
    return CpuSums(*pass.model, pass.rounded, workers_).add_field(targets);
}

FieldEvaluator::Indices DirectSums::run_on_cards(Pass& pass, const FieldTargets& targets) {
    struct Share {
        int card;
        std::size_t first;
        std::size_t count;
        std::future<Indices> declined;
    };
    const FieldWork work{pass.rounded.operations(), pass.model->operations()};
    const std::vector<gpu::Gpu> cards = devices_.chosen().cards();

    // Each card takes a share of the points in proportion to its speed, on a thread of its own.
    std::vector<Share> shares;
    double done = 0;
    for (const gpu::Gpu& card : cards) {
        done += devices_.seconds(work) / devices_.seconds(work, card);
        const std::size_t first = shares.empty() ? 0 : shares.back().first + shares.back().count;
        const std::size_t end =
            &card == &cards.back() ? targets.size() : static_cast<std::size_t>(done * targets.size());
        if (end == first) continue;
        const auto add = [&, &sums = pass.on_cards[card.index], part = targets.part(first, end - first)] {
            if (!sums) {
                sums = std::make_unique<SpotChecked>(
                    gpu::make_direct_sums(card, devices_.rates(card), *pass.model, pass.rounded), card.index, model_,
                    workers_, work.in_single > 0 ? 1e-4 : 1e-7);
            }
            return sums->add_field(part);
        };
        shares.push_back({card.index, first, end - first, std::async(std::launch::async, add)});
    }

    Indices declined;
    for (Share& share : shares) {
        Indices own;
        try {
            own = share.declined.get();
        } catch (const DeviceError& error) {
            devices_.chosen().drop(share.card, error);
            own.resize(share.count);
            std::iota(own.begin(), own.end(), 0);
        }
        for (const std::size_t index : own) declined.push_back(share.first + index);
    }
    return declined;
}

}  // namespace fieldsweep::field
