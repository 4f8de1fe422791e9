// Induced currents as arrays, and back again to be saved.

#include "host/python/currents.hpp"

#include <complex>

#include "host/io/currents_file.hpp"
#include "host/python/bindings.hpp"
#include "host/python/call.hpp"
#include "host/python/values.hpp"

namespace fieldsweep::python {
namespace {

using Complex = std::complex<double>;
using Phasors = std::array<std::vector<InducedCurrents::Phasor>, 2>;

nb::object stacked(Phasors waves) {
    auto& [v, h] = waves;
    const std::size_t count = v.size();
    v.insert(v.end(), h.begin(), h.end());
    return to_array<Complex>(std::move(v), {2, count, 3});
}

template <class Item, class Scalar>
std::vector<Item> items_of(nb::handle array) {
    const auto block = nb::cast<Contiguous<Scalar>>(array);
    const auto* first = reinterpret_cast<const Item*>(block.data());
    const std::size_t count = block.nbytes() / sizeof(Item);
    return {first, first + count};
}

Phasors unstacked(nb::handle array, std::size_t count) {
    const auto both = items_of<InducedCurrents::Phasor, Complex>(array);
    if (both.size() != 2 * count) throw InputError("currents: the arrays do not match the mesh; save them unchanged");
    return {{{both.data(), both.data() + count}, {both.data() + count, both.data() + 2 * count}}};
}

InducedCurrents from_object(nb::handle given) {
    InducedCurrents currents{.frequency = nb::cast<double>(given.attr("frequency")),
                             .theta = nb::cast<double>(given.attr("theta")),
                             .phi = nb::cast<double>(given.attr("phi")),
                             .mesh = {items_of<Vec3, double>(given.attr("vertices")),
                                      items_of<std::array<std::uint32_t, 3>, std::uint32_t>(given.attr("triangles"))},
                             .segments = items_of<std::array<Vec3, 2>, double>(given.attr("segments"))};
    currents.surface = unstacked(given.attr("surface"), currents.mesh.triangles.size());
    currents.wire = unstacked(given.attr("wire"), currents.segments.size());
    if (const nb::object magnetic = given.attr("magnetic"); !magnetic.is_none())
        currents.magnetic = unstacked(magnetic, currents.mesh.triangles.size());
    return currents;
}

void save_currents(const nb::tuple& waves, nb::handle path) {
    io::CurrentsFile file(to_text(path), static_cast<double>(waves.size()));
    for (const nb::handle wave : waves) {
        const InducedCurrents currents = from_object(wave);
        Call().run([&](const Execution&) { file.add(currents); });
        if (PyErr_CheckSignals() != 0) throw nb::python_error();
    }
    file.commit();
}

}  // namespace

nb::dict to_dict(InducedCurrents currents) {
    const std::size_t vertices = currents.mesh.vertices.size();
    const std::size_t triangles = currents.mesh.triangles.size();
    const std::size_t segments = currents.segments.size();
    nb::dict fields;
    fields["frequency"] = currents.frequency;
    fields["theta"] = currents.theta;
    fields["phi"] = currents.phi;
    fields["vertices"] = to_array<double>(std::move(currents.mesh.vertices), {vertices, 3});
    fields["triangles"] = to_array<std::uint32_t>(std::move(currents.mesh.triangles), {triangles, 3});
    fields["segments"] = to_array<double>(std::move(currents.segments), {segments, 2, 3});
    fields["surface"] = stacked(std::move(currents.surface));
    fields["wire"] = stacked(std::move(currents.wire));
    fields["magnetic"] = currents.magnetic[0].empty() ? nb::none() : stacked(std::move(currents.magnetic));
    return fields;
}

std::size_t bytes_of(const InducedCurrents& currents) {
    constexpr std::size_t per_element = 4 * sizeof(InducedCurrents::Phasor) + 2 * sizeof(Vec3);  // at most
    return per_element * (currents.mesh.triangles.size() + currents.segments.size());
}

void bind_currents(nb::module_& module) { module.def("save_currents", save_currents); }

}  // namespace fieldsweep::python
