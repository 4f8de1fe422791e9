#include "tests/fuzz/targets.hpp"

#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <sstream>
#include <stdexcept>

#include "host/geometry/join/join.hpp"
#include "host/geometry/mesh/inspection.hpp"
#include "host/io/cad/cad_model.hpp"
#include "host/io/case_file.hpp"
#include "host/io/cases/actuator.hpp"
#include "host/io/cases/iron.hpp"
#include "host/io/cases/materials.hpp"
#include "host/io/field/copies.hpp"
#include "host/io/field/parsers.hpp"
#include "host/io/meshes/formats.hpp"
#include "host/io/nec/deck.hpp"
#include "host/rcs/sweep/journal.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::test {
namespace {

void require_finite(auto... values) {
    if (!(std::isfinite(values) && ...)) throw std::logic_error("a parser let a number through that is not finite");
}

bool is_accepted(const std::function<void()>& parse) {
    try {
        parse();
        return true;
    } catch (const InputError&) {
        return false;
    }
}

void feed_mesh(const std::string& extension, const std::string& bytes) {
    Mesh mesh = io::parse_mesh(bytes, "sample." + extension);
    if (!is_accepted([&] { geometry::check_mesh(mesh); })) throw std::logic_error("a parser gave a broken mesh");
    geometry::TaggedMesh tagged(std::move(mesh));
    geometry::repair(tagged);
    constexpr std::size_t most_joined = 40;  // more triangles that all cut each other would take most of the time
    if (tagged.triangles.size() <= most_joined)
        geometry::join(tagged, {[](const geometry::Tag&, double side) { return side / 100; }});
    require_finite(geometry::inspect(tagged).area);
}

/// Reads a value in every way that a command might.
void read_every_way(const io::Value& value) {
    is_accepted([&] { static_cast<void>(value.integer()); });
    is_accepted([&] { static_cast<void>(value.word({"draft", "normal"})); });
    is_accepted([&] { static_cast<void>(value.points()); });
    is_accepted([&] { require_finite(std::abs(value.complex(io::Quantity::resistance))); });
    for (const io::Quantity kind : {io::Quantity::length, io::Quantity::frequency, io::Quantity::angle}) {
        is_accepted([&] { require_finite(value.sweep(kind).back()); });
    }
}

/// A first line that is no comment is taken for an override.
void feed_case(const std::string& bytes) {
    const std::string first = bytes.starts_with('#') ? "" : bytes.substr(0, bytes.find('\n'));
    io::CaseFile file(bytes.substr(first.size()), "sample.toml");
    if (const std::size_t equals = first.find('='); equals != std::string::npos) {
        file.set(first.substr(0, equals), first.substr(equals + 1), "--set");
    }
    std::vector<io::Section> sections = file.root().tables("surface");
    sections.push_back(file.root().table_or_empty("sweep"));
    for (const io::Section& section : sections) {
        is_accepted([&] { static_cast<void>(section.placement()); });
        for (const char* key : {"size", "points", "frequency", "theta", "phi", "epoch", "surface_impedance"}) {
            is_accepted([&] { read_every_way(section[key]); });
        }
    }
    is_accepted([&] { file.refuse_unknown_keys(); });
}

void feed_harmonics(const std::string& extension, const std::string& bytes) {
    const HarmonicsFile file{.path = "sample." + extension, .epoch = 2022.5};
    for (const Harmonics::Term& term : io::parse_harmonics(io::LineReader(bytes, file.path), file, {}).terms) {
        if (term.m < 0 || term.m > term.n) throw std::logic_error("a parser gave an impossible term");
        require_finite(term.g, term.h);
    }
}

void feed_coils(const std::string& bytes) {
    for (const CurrentPath& path :
         io::parse_coils(io::LineReader(bytes, "coils.sample"), std::array{1.0, 0.5}, {}).paths) {
        require_finite(path.current);
    }
}

void feed_nec(const std::string& bytes) {
    for (const double frequency : io::read_nec_deck(io::LineReader(bytes, "sample.nec")).frequencies)
        require_finite(frequency);
}

void drain(const FieldPoints& points) {
    std::array<Vec3, 7> room;
    while (const std::size_t count = std::get<PointStream>(points.values).read(room)) {
        for (const Vec3& point : std::span(room).first(count)) require_finite(point.x, point.y, point.z);
    }
}

void require_finite_copies(const std::vector<SourceCopy>& copies) {
    for (const auto& [placement, scale] : copies) require_finite(placement.position.x, placement.rotation.z, scale);
}

void feed_copies(const std::string& bytes) {
    require_finite_copies(io::parse_copy_table([&] { return io::LineReader(bytes, "copies.csv"); }, {}));
}

void feed_npy(const std::string& bytes) {
    const auto stream = [&] { return std::make_shared<std::istringstream>(bytes); };
    static_cast<void>(is_accepted([&] { require_finite_copies(io::parse_npy_copies(stream(), "sample.npy")); }));
    drain(io::parse_npy_points(stream(), "sample.npy"));
}

/// The header says what a table holds, so every reader of tables gets it.
void feed_table(const std::string& bytes) {
    const auto lines = [&] { return io::LineReader(bytes, "sample.csv"); };
    const auto read_curve = [&] {
        for (const BhPoint& point : io::read_bh_table(lines())) require_finite(point.h, point.b);
    };
    const auto read_measurements = [&] {
        for (const auto& [current, z, h, place] : io::read_rod_measurements(lines())) require_finite(current, z, h);
    };
    const auto read_survey = [&] {
        const io::PointOptions options{
            .length_unit = io::Unit{-3}, .keep = {"station"}, .dates = io::PointOptions::Dates::required};
        const io::PointTable table = io::parse_point_table(lines(), options);
        drain(table.points);
        for (const double epoch : table.rows->epochs) require_finite(epoch);
    };
    const auto read_material = [&] {
        for (const Material::Sample& row : io::read_material_table(lines()))
            require_finite(row.frequency, row.permittivity.imag());
    };
    const std::array accepted{is_accepted([&] { drain(io::parse_point_table(lines()).points); }),
                              is_accepted(read_survey),
                              is_accepted([&] { feed_harmonics("csv", bytes); }),
                              is_accepted(read_curve),
                              is_accepted(read_measurements),
                              is_accepted(read_material)};
    if (accepted == decltype(accepted){}) throw InputError({}, "no reader takes this table");
}

/// Gives one row for each frequency.
class BlankSource final : public rcs::FrequencySource {
public:
    [[nodiscard]] std::size_t concurrency() const override { return 1; }
    void solve(std::span<const double> frequencies, const rcs::FrequencySink& sink) override {
        for (std::size_t i = 0; i < frequencies.size(); ++i) rcs::FrequencyResult{{Scattering{}}}.replay(sink);
    }
};

/// A sample has ???????? where a journal has the fingerprint of its problem.
void feed_journal(const std::string& bytes) {
    static const RcsProblem problem{.wires = {{.points = {{0, 0, 0}, {0, 0, 1}}, .radius = 1e-3}},
                                    .frequencies = {1e8, 2e8, 3e8},
                                    .radar = {{90}, {0}}};
    static const rcs::Model model(problem, false, {1e9}, {});
    static const TemporaryFolder folder;
    const auto resume = [](const std::string& journal) {
        const std::filesystem::path path = folder.write("sample.journal", journal);
        BlankSource source;
        rcs::FrequencyResult all;
        rcs::Journal(path, model, source, {}).solve(problem.frequencies, all.recorder());
        if (all.rows.size() != problem.frequencies.size()) throw std::logic_error("a journal lost or repeated a row");
        return read_file(path);
    };
    static const std::string whole = resume("");
    const std::string blank = "????????";
    std::string journal = bytes;
    if (const std::size_t place = whole.find('\n') + 1; journal.find(blank) == place) {
        journal.replace(place, blank.size(), whole, place, blank.size());
    }
    resume(journal);
}

}  // namespace

bool feed_parser(const std::string& target, const std::string& bytes) {
    static const std::map<std::string, void (*)(const std::string&)> parsers{
        {"case", feed_case}, {"table", feed_table}, {"coils", feed_coils},    {"copies", feed_copies},
        {"npy", feed_npy},   {"nec", feed_nec},     {"journal", feed_journal}};
    return is_accepted([&] {
        if (parsers.contains(target)) return parsers.at(target)(bytes);
        if (target == "shc" || target == "cof" || target == "harmonics") return feed_harmonics(target, bytes);
        if (target == "step" || target == "iges") return require_finite(io::cad_unit(bytes, "sample." + target));
        feed_mesh(target, bytes);
    });
}

}  // namespace fieldsweep::test
