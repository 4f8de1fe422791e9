#include <cstring>
#include <string>

#include "fieldsweep/field_io.hpp"
#include "tests/field/specimens.hpp"
#include "tests/io/saved_forms.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::test {
namespace {

const std::string shc_text = "# a model\n1 1 3 2 1\n2000 2010 2015\n1 0 10 20 40\n1 1 1 1 1\n1 -1 0 -10 0\n";
const std::string cof_text = " 2025.0 TEST 01/01/2025\n 1 0 -100 0 2 0\n 1 1 10 20 1 -4\n999999999\n999999999\n";
const std::string coils_text =
    "! a comment\n&NAMELIST\n/\nperiods 5\nbegin filament\nmirror NIL\n1 0 0 2\n0 1 0 2\n0 0 1 3\n1 0 0 0 1 first\n"
    "0.5\t0\t0.25\t-7\t2\tcircle\nend\n";

struct HarmonicsReading {
    std::vector<Harmonics::Term> terms;
    std::string complaint;  ///< the error or the warning
};

HarmonicsReading read_model(const std::string& name, const std::string& text, std::optional<double> epoch = {}) {
    const TemporaryFolder folder;
    HarmonicsReading reading;
    const Execution execution{.on_warning = [&](const std::string& warning) { reading.complaint = warning; }};
    reading.complaint += refusal([&] {
        reading.terms = read_harmonics({folder.write(name, text), 1, epoch}, execution).terms;
    });
    return reading;
}

template <class Number>
std::string npy_file(const std::string& dictionary, const std::vector<Number>& values) {
    std::string bytes =
        std::string("\x93NUMPY\x01", 7) + '\0' + static_cast<char>(dictionary.size()) + '\0' + dictionary;
    return bytes.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Number));
}

std::vector<Vec3> positions_in(const std::string& name, const std::string& bytes, std::size_t most_in_memory = 100) {
    const TemporaryFolder folder;
    return gather_map({}, read_points(folder.write(name, bytes), most_in_memory)).positions;
}

}  // namespace

TEST_CASE("an .shc model is interpolated between its epochs, however the file was saved") {
    for (const std::string& text : saved_forms(shc_text)) {
        const HarmonicsReading reading = read_model("a.shc", text, 2011);
        REQUIRE(reading.terms.size() == 3);
        CHECK(reading.terms[0].g == within(24, 1e-15));
        CHECK(reading.terms[2].h == within(-8, 1e-15));
        CHECK(reading.complaint.empty());
    }
    CHECK(read_model("a.shc", shc_text, 2015).terms[0].g == 40);
}

TEST_CASE("an .shc spline of higher order is one polynomial on each step") {
    const std::string pieces = "0 0 5 3 2\n0 1 2 3 4\n0 0 0 1 4 1 0\n";  // t², then (4 − t)²
    CHECK(read_model("a.shc", pieces, 0.5).terms[0].g == within(0.25, 1e-15));
    CHECK(read_model("a.shc", pieces, 2.5).terms[0].g == within(2.25, 1e-15));
}

TEST_CASE("a .cof model moves at its rates, and warns outside its five years") {
    const HarmonicsReading reading = read_model("A.COF", cof_text, 2027.5);
    CHECK(reading.terms[0].g == -95);
    CHECK(reading.terms[1].h == 10);
    CHECK(reading.complaint.empty());
    CHECK(contains(read_model("a.cof", cof_text, 2031).complaint, "is extrapolated to 2031"));
}

TEST_CASE("a broken model is refused, or a short one warned of, with its line") {
    CHECK(contains(read_model("a.shc", shc_text).complaint, "a.shc:3: the model varies in time"));
    CHECK(contains(read_model("a.shc", shc_text, 2016).complaint, "epoch 2016 is outside"));
    CHECK(contains(read_model("a.shc", replaced(shc_text, "20 40", "20"), 2001).complaint,
                   "a.shc:4: the line has 4 values"));
    CHECK(contains(read_model("a.shc", replaced(shc_text, "1 -1 0 -10 0\n", ""), 2001).complaint, "cut short"));
    CHECK(contains(read_model("a.cof", replaced(cof_text, "-100", "nan"), 2026).complaint,
                   "a.cof:2: \"nan\" is not a finite"));
    CHECK(
        contains(read_model("a.csv", "n,m,g,h\n1,0,1,0\n1,2,1,0\n").complaint, "a.csv:3: the row has n = 1 and m = 2"));
    CHECK(contains(read_model("a.csv", "n,m,g,h\n1,0,1,0\n1,0,2,0\n").complaint, "a second time"));
    CHECK(contains(read_model("a.csv", "n,m,g,h\n1,0,1,\n1,1,2,\n").complaint, "a.csv:3: h is missing"));
    CHECK(contains(read_model("a.csv", "n,m,g,h\n1000000000,0,1,0\n").complaint, "over the limit"));
}

TEST_CASE("a MAKEGRID file gives paths by current, circles from single rows, and scales by group") {
    const TemporaryFolder folder;
    for (const std::string& text : saved_forms(coils_text)) {
        const CoilSet set = read_coils(folder.write("coils.a", text), std::vector<double>{10, 2});
        REQUIRE(set.paths.size() == 2);
        CHECK(set.paths[0].points == std::vector<Vec3>{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}});
        CHECK(set.paths[1].current == 30);
        REQUIRE(set.circles.size() == 1);
        CHECK(set.circles[0].loop.current == -14);
        CHECK(set.circles[0].z == 0.25);
    }
    const auto complaint = [&](const std::string& text, const std::vector<double>& scale) {
        return refusal([&] { static_cast<void>(read_coils(folder.write("coils.a", text), scale)); });
    };
    CHECK(contains(complaint(coils_text, {1}), "coils.a:11: this coil is in group 2"));
    CHECK(contains(complaint(coils_text.substr(0, coils_text.find("0 0 1 3")), {}), "cut short"));
    CHECK(contains(complaint("1 0 0 2\n", {}), "no MAKEGRID file"));
}

TEST_CASE("points come from .npy in either order, any width, or as records") {
    const std::vector<Vec3> expected{{1, 2, 3}, {4, 5, 6}};
    const std::string rows = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }";
    const std::vector<double> values{1, 2, 3, 4, 5, 6};
    CHECK(positions_in("a.npy", npy_file(rows, values)) == expected);
    CHECK(positions_in("a.npy", npy_file(rows, values), 1) == expected);
    CHECK(positions_in("a.npy", npy_file<float>("{'descr': '<f4', 'fortran_order': True, 'shape': (2, 3)}",
                                                {1, 4, 2, 5, 3, 6})) == expected);
    const std::string records =
        "{'descr': [('z', '<i4'), ('x_m', '<i4'), ('y', '<i4')], 'fortran_order': False, 'shape': (2,)}";
    CHECK(positions_in("a.npy", npy_file<int>(records, {3, 1, 2, 6, 4, 5})) == expected);

    const auto complaint = [](const std::string& bytes) { return refusal([&] { positions_in("a.npy", bytes); }); };
    CHECK(contains(complaint(npy_file(replaced(rows, "(2, 3)", "(3, 2)"), values)), "transpose"));
    CHECK(contains(complaint(npy_file(replaced(rows, "(2, 3)", "(9000000000000000000, 3)"), values)), "cut short"));
    CHECK(contains(complaint(npy_file<double>(rows, {1, 2, 3, 4, NAN, 6})), "row 1, counted from 0, is not finite"));
    CHECK(contains(complaint("x,y,z\n1,2,3\n"), "no NumPy array"));
    CHECK(contains(complaint(npy_file(rows, values).replace(6, 1, "\4")), "versions 1 to 3"));
}

TEST_CASE("a long table of points streams, and keeps its order") {
    std::string text = "z_mm,x,y\n";
    std::vector<Vec3> expected;
    for (int i = 0; i < 20'000; ++i) {
        text += "500," + std::to_string(i) + ",1\n";
        expected.push_back({1.0 * i, 1, 0.5});
    }
    CHECK(positions_in("a.csv", text) == expected);
    CHECK(positions_in("a.csv", "r,theta,phi\n2,90,90\n") == std::vector<Vec3>{{0, 2, 0}});
    CHECK(
        contains(refusal([] { positions_in("a.csv", "lat,lon,height\n120,10,0\n"); }), "a.csv:2: the latitude is 120"));
}

}  // namespace fieldsweep::test
