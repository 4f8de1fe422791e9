#include "host/io/table_reader.hpp"

#include <array>

#include "tests/io/saved_forms.hpp"
#include "tests/support/check.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::io {
namespace {

const std::vector<ColumnLayout> point_layouts{
    {{"x", Quantity::length}, {"y", Quantity::length}, {"z", Quantity::length}},
    {{"r", Quantity::length}, {"theta θ", Quantity::angle}, {"phi", Quantity::angle, 0}}};

std::vector<double> table_cells(const std::string& bytes) {
    TableReader table(LineReader(bytes, "p.csv"), point_layouts);
    std::vector<double> cells;
    for (std::array<double, 3> row; table.next(row);) cells.insert(cells.end(), row.begin(), row.end());
    return cells;
}

std::string table_refusal(const std::string& bytes) {
    return test::refusal([&] { table_cells(bytes); });
}

TEST_CASE("text is the same in every encoding and with every line end") {
    std::string text = "λ = 5 µm\n\n";
    for (int i = 0; i < 20'000; ++i) text += std::to_string(i) + " °\n";  // several of the reader's chunks
    for (const std::string& bytes : test::saved_forms(text.insert(0, "# "))) {
        CHECK(text.starts_with(decode_text(bytes)));
        CHECK(decode_text(bytes).size() + 1 >= text.size());
        LineReader lines(bytes, "");
        std::string joined;
        for (std::string_view line; lines.next(line);) joined.append(line) += '\n';
        CHECK(joined == text);
    }
    CHECK(decode_text("5 \xB5m \x96 30\xB0") == "5 µm – 30°");
}

TEST_CASE("a file that is missing, a folder or too large is refused by name") {
    const test::TemporaryFolder folder;
    const std::filesystem::path file = folder.write("Points.csv", "12345");
    CHECK(
        test::contains(test::refusal([&] { return load_text(folder / "points.csv"); }), "did you mean \"Points.csv\""));
    CHECK(test::contains(test::refusal([&] { return load_text(folder.path()); }), "cannot be read"));
    CHECK(test::contains(test::refusal([&] { return load_text(file, 4); }), "limit"));
}

TEST_CASE("a table gives the same numbers however it was saved") {
    const std::vector<double> expected{0.0015, -0.002, 0.25, 1, 0, 0.003};
    for (const std::string text : {
             "x,y,z\n0.0015,-0.002,0.25\n1,0,3e-3\n",
             "0.0015, -0.002, 0.25\n1, 0, 3e-3\n",
             "Points of probe run 7\n0.0015 -0.002 0.25\n1 0 3D-3\n",
             "X_MM;Y_MM;Z_MM\n1,5;-2;250\n1000;0;3\n",
             "sep=;\nSurvey of x, y, z;;\n;;\nx (mm);y [mm];z/mm;\n1,5;−2;250;\n;;\n1000;0;3;\n\n",
             "x\ty\tz\nmm\t[mm]\t(m)\n1,5\t-2\t0,25\n1000\t0\t0,003\n",
             "# made by hand\n# x y z\n0.0015  -0.002  0.25  # first\n# between\n1 0 .003\n",
             "x (mm)  y (mm)  z (mm)\n1.5 -2 250\n1e3 0 +3\n",
             "\"name\",\"z\",\"x\",\"y\",x_error\n\"a, b\",\"0,25\",\"0,0015\",\"-0,002\",1\nc,\"0,003\",1,0,1\n",
             "#####\n#X,Y,Z\n-,-,-\n0.0015,-0.002,0.25\n#7,8,9\n1,0,0.003\n",
             ",x,y,z\n0,0.0015,-0.002,0.25\n1,1,0,0.003\n",
         }) {
        CAPTURE(text);
        for (const std::string& bytes : test::saved_forms(text)) CHECK(table_cells(bytes) == expected);
    }
}

TEST_CASE("the header picks the layout, and rows know their line") {
    TableReader table(LineReader("title\n\nR (km),θ,phi_deg\n\n2,30,\n", "p.csv"), point_layouts);
    std::array<double, 3> row{};
    CHECK(table.layout() == 1);
    CHECK(table.has_unit(0));
    CHECK(!table.has_unit(1));
    REQUIRE(table.next(row));
    CHECK(row == std::array<double, 3>{2000, 30, 0});
    CHECK(table.location().line == 5);
    CHECK(!table.next(row));
}

TEST_CASE("a broken or ambiguous table is refused with its line") {
    CHECK(table_refusal("x,y,z\n1,2,3\n1,nan,3\n").starts_with("p.csv:3: y is \"nan\""));
    CHECK(table_refusal("x,y,z\n1,2\n").starts_with("p.csv:2: z is missing"));
    CHECK(table_refusal("x,y,z\noops,2,3\n1,2,3\n").starts_with("p.csv:2: x is \"oops\""));
    CHECK(test::contains(table_refusal("x,y,z\n1,5,2,5,3,5\n"), "semicolons"));
    CHECK(test::contains(table_refusal("x;y;z\n1,5;1.234;3\n"), "thousands"));
    CHECK(test::contains(table_refusal("x,y,z\n0.5,\"1,234\",3\n"), "thousands"));
    CHECK(test::contains(table_refusal("x\ty\tz\n1,234\t2\t3\n"), "thousands"));
    CHECK(test::contains(table_refusal("x_yd,y_yd,z_yd\n1,2,3\n"), "not the unit of a length"));
    CHECK(test::contains(table_refusal("x,x_mm,y,z\n1,2,3,4\n"), "same quantity"));
    CHECK(test::contains(table_refusal("a,b,c\n1,2,3\n"), "\"x,y,z\" or \"r,theta,phi\""));
    for (const std::string cell : {"#DIV/0!", "#N/A", "#NV", "#WERT!", "#####"}) {
        CHECK(table_refusal("x;y;z\n1;2;3\n" + cell + ";2;3\n").starts_with("p.csv:3: the row"));
    }
    CHECK(test::contains(table_refusal("x,y,z\n"), "no rows"));
    CHECK(!table_refusal("").empty());
}

}  // namespace
}  // namespace fieldsweep::io
