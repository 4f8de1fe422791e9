#include "host/io/case_file.hpp"

#include <fmt/core.h>

#include <numbers>
#include <random>

#include "host/common/format.hpp"
#include "host/io/sweep.hpp"
#include "tests/support/check.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::io {
namespace {

using test::contains;
using test::refusal;
using Numbers = std::vector<double>;

CaseFile case_of(const std::string& text) { return {text, "case.toml"}; }

TEST_CASE("a quantity with a unit is the same double as its SI value") {
    CHECK(parse_quantity("15.5 mm", Quantity::length) == 0.0155);
    CHECK(parse_quantity("0.7mm", Quantity::length) == 0.0007);
    CHECK(parse_quantity("6 in", Quantity::length) == 0.1524);
    CHECK(parse_quantity("2 µm", Quantity::length) == 2e-6);
    CHECK(parse_quantity("1e3 MM", Quantity::length) == 1);
    CHECK(parse_quantity("2.56GHz", Quantity::frequency) == 2.56e9);
    CHECK(parse_quantity("500 mhz", Quantity::frequency) == 5e8);
    CHECK(parse_quantity("890 kA/m", Quantity::field_strength) == 890e3);
    CHECK(parse_quantity("−15 mN·m", Quantity::torque) == -0.015);
    CHECK(parse_quantity("12 kG", Quantity::flux_density) == 1.2);
    CHECK(parse_quantity("30°", Quantity::angle) == 30);
    CHECK(parse_quantity("1 rad", Quantity::angle) == test::within(180 / std::numbers::pi, 1e-15));
}

TEST_CASE("a wrong or doubtful quantity is refused with its cause") {
    const auto why = [](const char* text, Quantity kind) {
        return refusal([&] { return parse_quantity(text, kind); });
    };
    CHECK(contains(why("600 mm", Quantity::frequency), "but of a length"));
    CHECK(contains(why("1,5 mm", Quantity::length), "comma"));
    CHECK(contains(why("3 ma", Quantity::current), "mA"));
    CHECK(contains(why("1e308 km", Quantity::length), "too large"));
    for (const char* text : {"", "mm", "nan", "inf", "1 000 mm", "1..2", "1:2:3"})
        CHECK(!why(text, Quantity::length).empty());
}

TEST_CASE("quantities are shown with a prefix") {
    CHECK(format_quantity(5e8, "Hz") == "500 MHz");
    CHECK(format_quantity(0.0155, "m") == "15.5 mm");
    CHECK(format_quantity(999.97, "m") == "1 km");
    CHECK(format_quantity(0, "T") == "0 T");
}

TEST_CASE("a sweep includes its stop and lands on short decimals") {
    CHECK(parse_sweep("0:0.3:0.1", Quantity::number) == Numbers{0, 0.1, 0.2, 0.3});
    CHECK(parse_sweep("0:1:0.3", Quantity::number) == Numbers{0, 0.3, 0.6, 0.9});
    CHECK(parse_sweep("1mm : -1mm : -1mm", Quantity::length) == Numbers{0.001, 0, -0.001});
    CHECK(parse_sweep("5:5:1", Quantity::number) == Numbers{5});
    CHECK(even_sweep(0.1, 0.4, 4) == Numbers{0.1, 0.2, 0.3, 0.4});

    std::mt19937 random(1);
    for (int trial = 0; trial < 300; ++trial) {
        const int start = static_cast<int>(random() % 20000) - 10000;
        const int step = 1 + static_cast<int>(random() % 999);
        const int count = 2 + static_cast<int>(random() % 50);
        const Numbers values =
            parse_sweep(fmt::format("{}e-3:{}e-3:{}e-3", start, start + (count - 1) * step, step), Quantity::number);
        REQUIRE(values.size() == count);
        for (int i = 0; i < count; ++i) CHECK(values[i] == (start + i * step) / 1000.0);
    }
}

TEST_CASE("a sweep that is endless, backwards or too long is refused") {
    const auto why = [](const char* text) { return refusal([&] { return parse_sweep(text, Quantity::frequency); }); };
    CHECK(contains(why("0:360:0"), "zero"));
    CHECK(contains(why("0:360:1e-9"), "limit"));
    CHECK(contains(why("-1e308:1e308:1"), "limit"));
    CHECK(contains(why("10:0:1"), "negative step"));
    CHECK(contains(why("1:3:0.5GHz"), "unit on each part"));
    CHECK(contains(why("0:5"), "start:stop:step"));
}

TEST_CASE("every form of sweep is read") {
    const CaseFile file = case_of("a = 2\nb = [1, '2:3:1', '1 km']\nc = { from = 0, to = '1 mm', count = 3 }");
    CHECK(file.root()["a"].sweep(Quantity::length) == Numbers{2});
    CHECK(file.root()["b"].sweep(Quantity::length) == Numbers{1, 2, 3, 1000});
    CHECK(file.root()["c"].sweep(Quantity::length) == Numbers{0, 0.0005, 0.001});
    CHECK_NOTHROW(file.refuse_unknown_keys());
}

TEST_CASE("a bad value is refused with its file, line and key") {
    const CaseFile file = case_of("[[s]]\nr = 1\n[[s]]\nr = -1\nn = 2.5\nw = 'drat'\nv = [1, 2]\nx = nan");
    const Section second = file.root().tables("s").at(1);
    CHECK(refusal([&] {
              return second["r"].number(Quantity::length, Sign::positive);
          }).starts_with("case.toml:4: s.1.r: "));
    CHECK(contains(refusal([&] { return second["n"].integer(); }), "whole number"));
    CHECK(contains(refusal([&] { return second["w"].word({"draft", "high"}); }), "did you mean \"draft\""));
    CHECK(contains(refusal([&] { return second["v"].vec3(Quantity::length); }), "a list of 3"));
    CHECK(contains(refusal([&] { return second["x"].number(); }), "case.toml:8"));
    CHECK(refusal([&] { return second["height"]; }).starts_with("case.toml:3: s.1.height is missing"));
}

TEST_CASE("an unknown key is refused with the nearest known one") {
    const CaseFile file = case_of("[solver]\nformulaton = 'efie'");
    CHECK(!file.root().table("solver").has("formulation"));
    CHECK(refusal([&] { file.refuse_unknown_keys(); }) ==
          "case.toml:2: unknown key \"solver.formulaton\"; did you mean \"formulation\"?");
    file.root().table("solver").ignore({"formulaton"});
    CHECK_NOTHROW(file.refuse_unknown_keys());
}

TEST_CASE("a misspelt key is named in place of the missing one") {
    const CaseFile file = case_of("[body]\nradus = 1\nmsh = 'a'\nouter_radius = 2\n[swep]");
    const Section body = file.root().table("body");
    CHECK(contains(refusal([&] { return body["inner_radius"]; }), "inner_radius is missing"));
    CHECK(contains(refusal([&] { return body["radius"]; }), ":2: unknown key \"body.radus\""));
    CHECK(!body.has("mesh"));
    CHECK(contains(refusal([&] { body.refuse("it needs a mesh"); }), ":3: unknown key \"body.msh\""));
    CHECK(contains(refusal([&] { return file.root().table("sweep"); }), ":5: unknown key \"swep\""));
}

TEST_CASE("overrides replace, add and index keys") {
    CaseFile file = case_of("[[surface]]\nedge = 1\nsize = [1, 2]");
    file.set("surface.edge", "5 mm", "--set");
    file.set("surface.0.size.1", "7", "--set");
    file.set("surface[1].edge", "0.25", "--set");
    file.set("sweep.phi", "0,45,90", "--phi");
    file.set("sweep.theta", "10:30:10", "--theta");
    file.set("sweep.frequency", "1,5GHz", "--freq");
    const std::vector<Section> surfaces = file.root().tables("surface");
    CHECK(surfaces.at(0)["edge"].number(Quantity::length) == 0.005);
    CHECK(surfaces.at(0)["size"].numbers(Quantity::length) == Numbers{1, 7});
    CHECK(surfaces.at(1)["edge"].number(Quantity::length) == 0.25);
    const Section sweep = file.root().table("sweep");
    CHECK(sweep["phi"].sweep(Quantity::angle) == Numbers{0, 45, 90});
    CHECK(sweep["theta"].sweep(Quantity::angle) == Numbers{10, 20, 30});
    CHECK(
        refusal([&] { return sweep["frequency"].sweep(Quantity::frequency); }).starts_with("--freq: sweep.frequency"));
    CHECK(contains(refusal([&] { file.set("surface.edge", "1", "--set"); }), "surface.0"));
    CHECK(contains(refusal([&] { file.set("surface.5.edge", "1", "--set"); }), "list of 2"));
}

TEST_CASE("paths are relative to the case file, with either slash") {
    const test::TemporaryFolder folder;
    const std::filesystem::path mesh = folder.write("cad/a.stl", "");
    const CaseFile file(folder.write("case.toml", "a = 'cad/a.stl'\nb = 'cad\\a.stl'\nc = 'none.stl'"));
    CHECK(file.root()["a"].path() == mesh);
    CHECK(file.root()["b"].path() == mesh);
    CHECK(contains(refusal([&] { return file.root()["c"].path(); }), "case.toml:3"));
}

TEST_CASE("broken TOML gets its line and a remedy") {
    CHECK(contains(refusal([] { case_of("\nf = 1GHz"); }), "case.toml:2"));
    CHECK(contains(refusal([] { case_of("f = 1GHz"); }), "in quotes"));
    CHECK(contains(refusal([] { case_of("f = “1GHz”"); }), "straight quotes"));
    CHECK(contains(refusal([] { case_of("a = " + std::string(200'000, '[')); }), "nested deeper"));
    std::string dotted;
    for (int i = 0; i < 100'000; ++i) dotted += "a.";
    CHECK(contains(refusal([&] { case_of(dotted + "a = 1"); }), "nested deeper"));
    CHECK_NOTHROW(case_of("a = '" + std::string(99, '[') + "' # " + std::string(99, '.')));
}

}  // namespace
}  // namespace fieldsweep::io
