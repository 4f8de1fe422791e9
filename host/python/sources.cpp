// Magnetic sources, read and prepared once, and their fields in NumPy's arrays.

#include <algorithm>
#include <atomic>
#include <limits>

#include "fieldsweep/field_lines.hpp"
#include "host/commands/listed_field.hpp"
#include "host/field/sources/validate.hpp"
#include "host/io/cases/field.hpp"
#include "host/io/strings.hpp"
#include "host/python/bindings.hpp"
#include "host/python/call.hpp"
#include "host/python/tables.hpp"
#include "host/python/values.hpp"
#include "host/runtime/machine.hpp"

namespace fieldsweep::python {
namespace {

using Writable = nb::ndarray<double, nb::c_contig, nb::device::cpu>;

std::span<const Vec3> points_in(const Contiguous<double>& array) {
    return {reinterpret_cast<const Vec3*>(array.data()), array.size() / 3};
}

/// Whether reading the source takes no more than converting a few numbers.
bool is_quickly_read(const io::Section& keys) {
    const std::vector<std::string> given = keys.keys();
    return std::ranges::none_of(given, [](const std::string& key) { return io::is_one_of(key, "file mesh copies"); });
}

io::AlreadyRead read_source(nb::handle given) {
    const io::CaseFile file(to_given_case(given));
    const Call::Length length = is_quickly_read(file.root().table("source")) ? Call::Length::brief : Call::Length::any;
    io::KnownSources source;
    Call().run(
        [&](const Execution& execution) {
            source = std::make_shared<const io::CaseSources>(io::read_sources(file.root(), execution));
            file.refuse_unknown_keys();
        },
        length);
    return {source};
}

nb::object read_listed_points(nb::handle given, nb::handle key) {
    const io::CaseFile file(to_given_case(given));
    std::vector<Vec3> points = file.root()[to_text(key)].points();
    const std::size_t count = points.size();
    return to_array<double>(std::move(points), {count, 3});
}

PreparedSources prepare(nb::handle given) {
    const io::CaseFile file(to_given_case(given));
    std::optional<PreparedSources> prepared;
    Call().run([&](const Execution& execution) {
        prepared.emplace(io::read_undated_sources(file.root(), execution), execution);
    });
    return *prepared;
}

/// The library refuses the same points, but does not know the name of their argument.
void check_points(std::span<const Vec3> points, const char* argument) {
    try {
        field::validate(points, Coordinates::cartesian, 0);
    } catch (const InputError& error) {
        throw InputError({argument}, error.what());
    }
}

/// NumPy arrays with a row for each point. They are left unwritten, so that each page is touched only once.
struct NewArrays {
    std::size_t rows;
    nb::dict by_name{};

    template <class Row>
    std::span<Row> add(const char* name, bool is_wanted) {
        if (!is_wanted) return {};
        constexpr std::size_t row_bytes = sizeof(Row);
        const nb::object array =
            nb::module_::import_("numpy").attr("empty")(nb::make_tuple(rows, row_bytes / sizeof(double)));
        by_name[name] = array;
        return {reinterpret_cast<Row*>(nb::cast<Writable>(array, false).data()), rows};
    }
};

class Prepared {
public:
    explicit Prepared(nb::handle given) : sources_(prepare(given)) {}

    void flux_density(const Contiguous<double>& points, const Writable& out, nb::handle given, nb::handle device,
                      nb::handle threads, nb::handle progress) {
        FieldSolver solver;
        if (!given.is_none()) {
            const io::CaseFile file(to_given_case(given));
            solver = io::read_field_solver(file.root());
            file.refuse_unknown_keys();
        }
        const std::span b(reinterpret_cast<Vec3*>(out.data()), out.size() / 3);
        Call call(device, threads, progress);
        run_on_points(call, points_in(points), [&](const Execution& execution) {
            sources_.evaluate(points_in(points), {.flux_density = b}, execution, solver);
        });
    }

    [[nodiscard]] nb::tuple field(const Contiguous<double>& points, nb::handle given, nb::handle device,
                                  nb::handle threads, nb::handle progress) {
        const io::CaseFile file(to_given_case(given));
        const FieldSolver solver = io::read_field_solver(file.root());
        const FieldQuantities wanted = io::read_quantities(file.root());
        file.refuse_unknown_keys();
        Call call(device, threads, progress);

        const std::size_t count = points_in(points).size();
        const Layout layout{"field",
                            std::make_shared<const io::TableLayout>(commands::listed_field_layout(sources_, wanted))};
        require_memory(1.0 * count * layout.table->columns.size() * sizeof(double), "the results",
                       "take the points a part at a time");
        NewArrays made{count};
        const FieldArrays arrays{.flux_density = made.add<Vec3>("b", true),
                                 .h = made.add<Vec3>("h", wanted.h),
                                 .magnitude = made.add<double>("magnitude", wanted.magnitude),
                                 .gradient = made.add<FieldGradient>("gradient", wanted.gradient),
                                 .a = made.add<Vec3>("a", wanted.a),
                                 .potential = made.add<double>("potential", wanted.potential)};
        std::string report;
        run_on_points(call, points_in(points), [&](const Execution& execution) {
            report = commands::map_listed_points(sources_, points_in(points), arrays, execution, solver);
        });
        return nb::make_tuple(layout, to_str(report), made.by_name);
    }

    [[nodiscard]] nb::object lines(const Contiguous<double>& starts, nb::handle given, nb::handle device,
                                   nb::handle threads, nb::handle progress) const {
        const io::CaseFile file(to_given_case(given));
        const LineSampling sampling = io::read_line_sampling(file.root());
        const FieldSolver solver = io::read_field_solver(file.root());
        file.refuse_unknown_keys();

        check_points(points_in(starts), "starts");
        const std::size_t count = points_in(starts).size();
        const auto* arcs = std::get_if<ArcLengths>(&sampling);
        const std::size_t samples = arcs != nullptr ? arcs->lengths.size() : std::get<PoincareSection>(sampling).turns;
        require_memory(1.0 * count * samples * (sizeof(LinePoint) + sizeof(Vec3)), "the lines",
                       "take fewer starts, or fewer points on each line");
        constexpr double nan = std::numeric_limits<double>::quiet_NaN();
        std::vector<Vec3> positions(count * samples, {nan, nan, nan});
        Call(device, threads, progress).run([&](const Execution& execution) {
            const FieldLines traced = trace_lines(sources_.sources(), points_in(starts), sampling, execution, solver);
            for (std::size_t line = 0; line < count; ++line) {
                for (const LinePoint& point : traced.lines[line])
                    positions[line * samples + point.index] = point.position;
            }
        });
        return to_array<double>(std::move(positions), {count, samples, 3});
    }

private:
    /// Handing work to another thread can take longer than a few points do. So a number of points that has been seen
    /// to take little time is evaluated on the caller's thread from then on.
    template <class Work>
    void run_on_points(Call& call, std::span<const Vec3> points, const Work& work) {
        constexpr double brief_seconds = 1e-3;  // on one thread
        const bool is_brief = points.size() <= brief_points_;
        const auto timed = [&](const Execution& execution) {
            const runtime::Stopwatch stopwatch;
            work(execution);
            const std::size_t busy_threads = std::min<std::size_t>(runtime::thread_count(execution), points.size());
            const bool was_brief = stopwatch.seconds() * static_cast<double>(busy_threads) < brief_seconds;
            if (was_brief != is_brief) brief_points_ = points.size() / (was_brief ? 1 : 2);
        };
        try {
            call.run(std::ref(timed), is_brief ? Call::Length::brief : Call::Length::any);
        } catch (const InputError&) {
            check_points(points, "points");  // only now, since it is a further pass over them
            throw;
        }
    }

    PreparedSources sources_;
    std::atomic<std::size_t> brief_points_ = 0;
};

}  // namespace

void bind_sources(nb::module_& module) {
    using namespace nb::literals;
    const nb::class_<io::AlreadyRead> already_read(module, "AlreadyRead");
    module.def("read_source", read_source);
    module.def("read_points", read_listed_points);
    nb::class_<Prepared>(module, "Prepared")
        .def(nb::init<nb::handle>())
        .def("flux_density", &Prepared::flux_density, "points"_a.noconvert(), "out"_a.noconvert(), "case"_a.none(),
             "device"_a.none(), "threads"_a.none(), "progress"_a.none())
        .def("field", &Prepared::field, "points"_a.noconvert(), "case"_a, "device"_a.none(), "threads"_a.none(),
             "progress"_a.none())
        .def("lines", &Prepared::lines, "starts"_a.noconvert(), "case"_a, "device"_a.none(), "threads"_a.none(),
             "progress"_a.none());
}

}  // namespace fieldsweep::python
