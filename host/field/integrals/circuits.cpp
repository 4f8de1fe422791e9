#include "host/field/integrals/circuits.hpp"

#include <fmt/core.h>

#include <map>
#include <optional>
#include <tuple>

#include "host/common/limits.hpp"

namespace fieldsweep::field {
namespace {

class CircuitList {
public:
    void add(const FieldSource& source, std::size_t index) {
        source_ = &source;
        index_ = index;
        std::visit([&](const auto& shape) { add_shape(shape); }, source.shape);
    }

    [[nodiscard]] std::vector<Circuit> take() && { return std::move(circuits_); }

private:
    template <class Shape>
    void add_shape(const Shape& shape) {
        if constexpr (requires { shape.current; }) {
            add_conductor(std::nullopt, shape.current, 1, [&](double current) { return with_current(shape, current); });
        }
    }

    void add_shape(const CoilSet& set) {
        std::vector<CoilSet::Member> members = set.members;
        for (std::size_t i = 0; set.members.empty() && i < set.paths.size(); ++i)
            members.push_back({false, i, 1, set.paths[i].current});
        for (std::size_t i = 0; set.members.empty() && i < set.circles.size(); ++i)
            members.push_back({true, i, 1, set.circles[i].loop.current});
        for (const CoilSet::Member& member : members) {
            add_conductor(member.group, member.scale, member.turns,
                          [&](double current) -> decltype(FieldSource::shape) {
                              if (!member.is_circle) return with_current(set.paths[member.index], current);
                              const CoilSet::Circle& circle = set.circles[member.index];
                              return CoilSet{.circles = {{with_current(circle.loop, current), circle.z}}};
                          });
        }
    }

    template <class Shape>
    static Shape with_current(Shape shape, double current) {
        shape.current = current;
        return shape;
    }

    /// `shape_with(current)` gives its shape.
    template <class ShapeWith>
    void add_conductor(std::optional<int> group, double current, double turns, const ShapeWith& shape_with) {
        const FieldSource& source = *source_;
        const auto [entry, is_new] =
            known_.try_emplace({source.name, source.name.empty() ? index_ : 0, group}, circuits_.size());
        if (is_new && circuits_.size() == limits::circuits) {
            throw InputError(source.location,
                             fmt::format("there are more than the limit of {} circuits; give one name to "
                                         "the sources that are in series",
                                         limits::circuits));
        }
        if (is_new) circuits_.push_back({.current = current * (source.copies.empty() ? 1 : source.copies[0].scale)});
        Circuit& circuit = circuits_[entry->second];
        const auto conductor = [&](double own) {
            return FieldSource{shape_with(turns * own), source.placement,  source.location, source.name,
                               source.copies,           source.wire_radius};
        };
        circuit.as_driven.push_back(conductor(current));
        circuit.conductors.push_back(conductor(circuit.current != 0 ? current / circuit.current : 1));
    }

    const FieldSource* source_ = nullptr;
    std::size_t index_ = 0;
    std::map<std::tuple<std::string, std::size_t, std::optional<int>>, std::size_t> known_;
    std::vector<Circuit> circuits_;
};

}  // namespace

std::vector<Circuit> circuits_of(std::span<const FieldSource> sources) {
    CircuitList list;
    for (std::size_t i = 0; i < sources.size(); ++i) list.add(sources[i], i);
    std::vector<Circuit> circuits = std::move(list).take();
    if (!circuits.empty()) return circuits;
    throw InputError(sources.empty() ? Location{} : sources[0].location,
                     "there is no circuit; an inductance needs a source of type loop, path, coil or coils");
}

}  // namespace fieldsweep::field
