// The keys and the columns of quantities, copies, force, inductance and lines.

#include <bit>

#include "fieldsweep/field_io.hpp"
#include "tests/field/specimens.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"
#include "tests/support/warnings.hpp"

namespace fieldsweep::test {
namespace {

const std::string two_dipoles = R"(
[[source]]
type = "dipole"
moment = [0, 0, 2]
[[source]]
type = "dipole"
name = "upper"
moment = [0, 0, 3]
position = [0, 0, 1]
)";

Outcome run_study(const std::string& command, const std::string& text, const TemporaryFolder& folder = {}) {
    return run_fieldsweep({command, folder.write("case.toml", text)});
}

std::string npy_of(const std::string& header, const std::vector<double>& values) {
    std::string bytes = std::string("\x93NUMPY\1\0", 8) + static_cast<char>(header.size()) + '\0' + header;
    for (const double value : values) bytes.append(std::bit_cast<std::array<char, 8>>(value).data(), 8);
    return bytes;
}

}  // namespace

TEST_CASE("quantities follow the other columns, in one order") {
    const Outcome outcome = run_study(
        "field",
        two_dipoles + "[points]\nz = 2\n[output]\nquantities = [\"potential\", \"gradient\", \"magnitude\", \"h\"]\n");
    CHECK(outcome.out.starts_with(
        "x_m,y_m,z_m,bx_t,by_t,bz_t,hx_a_per_m,hy_a_per_m,hz_a_per_m,b_t,dbx_dx_t_per_m,dbx_dy"));
    CHECK(outcome.column("dbz_dz_t_per_m")[0] == within(-6 * mu0 / (4 * pi) * (2.0 / 16 + 3), 1e-14));
    CHECK(outcome.column("v_tm")[0] == within(mu0 / (4 * pi) * (2.0 / 4 + 3), 1e-14));
    CHECK(contains(run_study("field", two_dipoles + "[points]\nz = 2\n[output]\nquantities = [\"gradiant\"]\n").err,
                   "\"gradient\""));
}

TEST_CASE("a model that takes the date of each point gives the quantities of that epoch") {
    const TemporaryFolder folder;
    folder.write("model.cof", "2020.0 TEST 01/01/2020\n1 0 -30000 0 10 0\n1 1 -1500 4600 7 -25\n999999999999\n");
    folder.write("track.csv", "latitude,longitude,date\n40,10,2022.0\n");
    const auto mapped = [&](const std::string& epoch) {
        return run_study(
            "field",
            "[[source]]\ntype = \"harmonics\"\nfile = \"model.cof\"\n" + epoch +
                "[points]\nfile = \"track.csv\"\n[output]\nquantities = [\"angles\", \"gradient\", \"a\"]\n",
            folder);
    };
    const Outcome dated = mapped("");
    const Outcome fixed = mapped("epoch = 2022\n");
    for (const char* name : {"declination_deg", "dbx_dy_t_per_m", "az_tm"})
        CHECK(dated.column(name).at(0) == within(fixed.column(name).at(0), 1e-12));
    CHECK(std::tan(dated.column("inclination_deg")[0] * pi / 180) ==
          within(dated.column("bdown_t")[0] / dated.column("bhorizontal_t")[0], 1e-13));
}

TEST_CASE("copies are read alike from tables as people save them and from arrays") {
    const TemporaryFolder folder;
    const std::vector<std::string> same{
        "x,y,z,rx,ry,rz,scale\n0.001,0.002,0.003,0,0,90,-2\n", "0.001 0.002 0.003 0 0 90 -2\n",
        "\xEF\xBB\xBFScale;RZ (deg);X (mm);Y (mm);Z (mm)\r\n-2,0;90;1;2;3\r\n",
        npy_of("{'descr': '<f8', 'fortran_order': False, 'shape': (1, 7)}", {0.001, 0.002, 0.003, 0, 0, 90, -2})};
    for (const std::string& bytes : same) {
        const std::vector<SourceCopy> copies = read_copies(folder.write(bytes[0] == '\x93' ? "a.npy" : "a.csv", bytes));
        REQUIRE(copies.size() == 1);
        CHECK((copies[0].placement.position == Vec3{0.001, 0.002, 0.003} &&
               copies[0].placement.rotation == Vec3{0, 0, 90} && copies[0].scale == -2));
    }
    CHECK(contains(refusal([&] { return read_copies(folder.write("a.csv", "1,2,3,4\n")); }), "3, 6 or 7"));
    CHECK(contains(refusal([&] { return read_copies(folder.write("a.csv", "1,2,3\n1,2,3,0,0,90\n")); }), "a.csv:2"));
    const auto with_angle = folder.write("a.csv", "x,y,z,angle\n1,2,3,4\n");
    CHECK(contains(warnings_of([&](const Execution& execution) { return read_copies(with_angle, execution); }),
                   "only the columns x, y and z"));
}

TEST_CASE("force gives a row for each pose, the last key fastest, and none if one pose overlaps") {
    const Outcome outcome = run_study("force", two_dipoles + "[body]\nname = \"upper\"\ndz = [0, 1]\nrx = [0, 180]\n");
    CHECK(outcome.out.starts_with("dx_m,dy_m,dz_m,rx_deg,ry_deg,rz_deg,fx_n,fy_n,fz_n,tx_nm,ty_nm,tz_nm\n"));
    CHECK(outcome.column("rx_deg") == std::vector<double>{0, 180, 0, 180});
    CHECK(outcome.column("fz_n").at(3) == within(36 * mu0 / (4 * pi) / 16, 1e-14));
    const Outcome refused = run_study("force", two_dipoles + "[body]\nname = \"upper\"\ndz = [0, -1]\n");
    CHECK((refused.status == 2 && refused.out.empty() && contains(refused.err, "case.toml:11") &&
           contains(refused.err, "overlap")));
}

TEST_CASE("inductance gives a row for each circuit, and an empty cell without a wire radius") {
    const Outcome outcome = run_study(
        "inductance",
        two_dipoles + "[[source]]\ntype = \"loop\"\nradius = 1\ncurrent = 0\ncopies = [[0, 0, 0, 0, 0, 0, 10]]\n");
    CHECK(outcome.out.starts_with("circuit,flux_wb,l1_h\n"));
    CHECK(outcome.column("flux_wb").at(0) == within(10 * mu0 / 2 * (2 + 3 / std::sqrt(8.0)), 1e-7));
    CHECK(std::isnan(outcome.column("l1_h")[0]));
}

TEST_CASE("lines are numbered from 1, and go to VTK as polylines") {
    const TemporaryFolder folder;
    const std::string text = two_dipoles + "[points]\nx = [2, 3]\n[lines]\nlength = [-0.1, 0, 0.1]\n";
    const Outcome outcome =
        run_fieldsweep({"lines", folder.write("case.toml", text), "-o", "-", "-o", folder / "lines.vtk"});
    CHECK(outcome.column("line") == std::vector<double>{1, 1, 1, 2, 2, 2});
    CHECK(outcome.column("x_m")[4] == 3);
    CHECK(contains(read_file(folder / "lines.vtk"), "\nLINES 2 8\n"));
    CHECK(contains(run_study("lines", text + "turns = 3\n").err, "either length, or phi and turns"));
}

}  // namespace fieldsweep::test
