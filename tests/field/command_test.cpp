#include <algorithm>
#include <cstring>
#include <string>

#include "tests/field/specimens.hpp"
#include "tests/support/command.hpp"
#include "tests/support/files.hpp"

namespace fieldsweep::test {
namespace {

const std::string loop_source = "[[source]]\ntype = \"loop\"\nradius = \"500 mm\"\ncurrent = \"1 kA\"\n";

double big_endian_double(std::string bytes) {
    std::reverse(bytes.begin(), bytes.end());
    double value = 0;
    std::memcpy(&value, bytes.data(), sizeof value);
    return value;
}

}  // namespace

TEST_CASE("the field command prints a grid with its last coordinate fastest") {
    const TemporaryFolder folder;
    const auto path = folder.write("case.toml", loop_source + "[points]\nx = [0, 0.1]\nz = \"0:1:0.5\"\n");
    const Outcome outcome = run_fieldsweep({"field", path, "--report", folder / "report.json"});
    CHECK(outcome.out.starts_with("x_m,y_m,z_m,bx_t,by_t,bz_t\n"));
    CHECK(outcome.column("z_m") == std::vector<double>{0, 0.5, 1, 0, 0.5, 1});
    CHECK(outcome.column("bz_t")[1] == within(1000 * mu0 / std::sqrt(8), 1e-15));
    CHECK(contains(read_file(folder / "report.json"), "too little to start and feed a GPU"));
}

TEST_CASE("an epoch may be a date") {
    const TemporaryFolder folder;
    folder.write("model.cof", "2024.0 TEST 01/01/2024\n1 0 0 0 366 0\n9999999\n");
    const auto path =
        folder.write("case.toml",
                     "[[source]]\ntype = \"harmonics\"\nfile = \"model.cof\"\nepoch = 2024-03-01T12:00:00Z\n"
                     "[points]\nr = \"6371.2 km\"\ntheta = 0\nphi = 0\n");
    CHECK(run_fieldsweep({"field", path}).column("br_t")[0] == within(2 * 60.5e-9, 1e-11));
    CHECK(contains(run_fieldsweep({"field", path, "--set", "source.epoch=\"2023-02-29\""}).err, "is no epoch"));
}

TEST_CASE("a VTK file holds the grid's shape, then its points, then B") {
    const TemporaryFolder folder;
    const auto path = folder.write("case.toml", loop_source + "[points]\nx = [0, 0.1]\nz = \"0:1:0.5\"\n");
    REQUIRE(run_fieldsweep({"field", path, "-o", folder / "map.vtk"}).status == 0);
    const std::string vtk = read_file(folder / "map.vtk");
    const auto number_after = [&](const std::string& heading, std::size_t index) {
        REQUIRE(contains(vtk, heading));
        return big_endian_double(vtk.substr(vtk.find(heading) + heading.size() + 8 * index, 8));
    };
    CHECK(number_after("DIMENSIONS 3 1 2\nPOINTS 6 double\n", 9) == 0.1);
    CHECK(number_after("POINT_DATA 6\nVECTORS B double\n", 2) == within(1000 * mu0, 1e-15));
}

TEST_CASE("a bad field case gets one message with its place, and no output") {
    const TemporaryFolder folder;
    const auto complaint = [&](const std::string& text) {
        const Outcome outcome = run_fieldsweep({"field", folder.write("case.toml", text), "-o", folder / "map.csv"});
        CHECK(outcome.status == 2);
        CHECK(folder.names() == std::vector<std::string>{"case.toml"});
        return outcome.err;
    };
    const std::string points = "[points]\nlist = [[0, 0, 0]]\n";
    CHECK(contains(complaint(points + "[[source]]\ntype = \"cuboid\"\nsize = [1, -1, 1]\npolarization = [0, 0, 1]\n"),
                   "case.toml:5"));
    CHECK(contains(
        complaint(
            points +
            "[[source]]\ntype = \"coil\"\ninner_radius = 2\nouter_radius = 1\nheight = 1\nturns = 1\ncurrent = 1\n"),
        "case.toml:3: inner_radius is 2 m"));
    CHECK(contains(complaint(points + loop_source + "positon = [0, 0, 1]\n"), "position"));
    CHECK(contains(complaint(points + "x = 1\n" + loop_source), "exactly one of"));
    CHECK(contains(complaint(points), "no [[source]]"));
}

TEST_CASE("ranks that share a field map give the map of one process" * doctest::test_suite("mpi")) {
    const std::string mpi_program = FIELDSWEEP_BINARY_DIR "/fieldsweep-mpi";
    const TemporaryFolder folder;
    const auto path =
        folder.write("case.toml", loop_source + "[points]\nx = \"0:1:0.25\"\n[output]\nquantities = [\"h\", \"a\"]\n");
    const Outcome alone = run_fieldsweep({"field", path});
    const Outcome shared = run_process({"env", "ASAN_OPTIONS=detect_leaks=0", "mpirun", "--allow-run-as-root",
                                        "--oversubscribe", "-n", "2", mpi_program, "field", path});
    const std::vector<double> expected = alone.column("bz_t");
    REQUIRE(shared.column("bz_t").size() == expected.size());
    for (std::size_t i = 0; i < expected.size(); ++i) CHECK(std::abs(shared.column("bz_t")[i] - expected[i]) < 1e-18);
    CHECK(shared.column("ay_tm")[3] == within(alone.column("ay_tm")[3], 1e-14));
    CHECK(contains(shared.err, "1 of 5 points lies on a filament"));
}

TEST_CASE("devices names the processor, and each GPU or why there is none") {
    const Outcome outcome = run_fieldsweep({"devices"});
    CHECK(outcome.status == 0);
    CHECK(outcome.out.starts_with("cpu: "));
    CHECK(contains(outcome.out, "\nno GPU: ") != contains(outcome.out, "\ngpu:"));
}

}  // namespace fieldsweep::test
