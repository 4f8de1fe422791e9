// Any command, from Python's values to NumPy's arrays.

#include <complex>

#include "host/commands/embedding.hpp"
#include "host/python/bindings.hpp"
#include "host/python/call.hpp"
#include "host/python/currents.hpp"
#include "host/python/tables.hpp"
#include "host/python/values.hpp"

namespace fieldsweep::python {
namespace {

/// Gathers a table in one block, row after row.
class KeptRows {
public:
    void open(const io::TableLayout& layout) {
        width_ = layout.columns.size();
        reserve(layout.swept_rows() * static_cast<double>(width_));
    }

    void add(std::span<const double> rows) {
        const std::size_t size = cells_.size() + rows.size();
        if (size > cells_.capacity()) reserve(1.5 * static_cast<double>(size));
        cells_.insert(cells_.end(), rows.begin(), rows.end());
    }

    [[nodiscard]] nb::object release() {
        const std::size_t count = width_ == 0 ? 0 : cells_.size() / width_;
        return to_array<double>(std::move(cells_), {count, width_});
    }

private:
    void reserve(double cells) {
        require_memory(cells * sizeof(double), "the table",
                       "take larger steps, or let the command line stream it to a file");
        cells_.reserve(static_cast<std::size_t>(cells));
    }

    std::size_t width_ = 0;
    std::vector<double> cells_;
};

CommandRequest to_request(nb::handle given) {
    CommandRequest request{
        .command = to_text(given.attr("command")), .input = to_text(given.attr("input")), .keep_table = false};
    for (const auto [name, value] : nb::dict(given.attr("options"))) request.options[to_text(name)] = to_text(value);
    for (const nb::handle output : nb::tuple(given.attr("outputs"))) request.outputs.emplace_back(to_text(output));
    return request;
}

nb::tuple run_request(nb::handle request, nb::handle device, nb::handle threads, nb::handle progress) {
    Call call(device, threads, progress);
    KeptRows rows;
    std::vector<Scattering> amplitudes;
    std::vector<InducedCurrents> currents;

    const nb::object keys = request.attr("case");
    const nb::object overrides = request.attr("overrides");
    commands::Embedding embedding{.given_case = keys.is_none() ? std::nullopt : std::optional(to_given_case(keys)),
                                  .overrides = to_given_table(overrides),
                                  .on_table = [&](const io::TableLayout& layout) { rows.open(layout); },
                                  .on_rows = [&](std::span<const double> batch) { rows.add(batch); }};
    if (nb::cast<bool>(request.attr("amplitudes"))) {
        embedding.on_amplitudes = [&](std::span<const Scattering> batch) {
            amplitudes.insert(amplitudes.end(), batch.begin(), batch.end());
        };
    }
    if (nb::cast<bool>(request.attr("currents"))) {
        embedding.on_currents = [&](const InducedCurrents& wave) {
            currents.push_back(wave);
            require_memory(static_cast<double>(currents.size() * bytes_of(wave)), "the currents",
                           "ask for fewer frequencies or directions");
        };
    }

    const CommandRequest asked = to_request(request);
    commands::EmbeddedResult run;
    call.run([&](const Execution& execution) { run = commands::run_embedded(asked, std::move(embedding), execution); });

    nb::list waves;
    for (InducedCurrents& wave : currents) waves.append(to_dict(std::move(wave)));
    const std::size_t count = amplitudes.size();
    return nb::make_tuple(run.layout ? nb::cast(Layout{asked.command, run.layout}) : nb::none(), rows.release(),
                          to_str(run.result.report), to_str(run.result.text),
                          to_array<std::complex<double>>(std::move(amplitudes), {count, 2, 2}), waves);
}

}  // namespace

void bind_commands(nb::module_& module) {
    using namespace nb::literals;
    module.def("run", run_request, "request"_a, "device"_a.none(), "threads"_a.none(), "progress"_a.none());
}

}  // namespace fieldsweep::python
