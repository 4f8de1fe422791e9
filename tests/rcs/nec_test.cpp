#include <map>
#include <sstream>

#include "host/io/nec/deck.hpp"
#include "tests/rcs/problems.hpp"
#include "tests/support/command.hpp"

namespace fieldsweep::test {
namespace {

io::NecDeck deck_of(const std::string& text) { return io::read_nec_deck(io::LineReader(text, "model.nec")); }

/// σ/λ² in dB for θ̂ and φ̂, from each row of nec2c's patterns, by θ and φ.
std::map<std::pair<double, double>, std::array<double, 2>> nec2c_pattern(const std::string& listing) {
    std::map<std::pair<double, double>, std::array<double, 2>> pattern;
    std::istringstream lines(listing.substr(listing.find("RADIATION PATTERNS")));
    for (std::string line; std::getline(lines, line);) {
        double theta = 0;
        double phi = 0;
        std::array<double, 2> gains{};
        if (std::istringstream(line) >> theta >> phi >> gains[0] >> gains[1]) pattern[{theta, phi}] = gains;
    }
    return pattern;
}

}  // namespace

TEST_CASE("decks agree with nec2c") {
    std::string geometry;
    SUBCASE("wires that cross at a segment's end") {
        geometry = "GW 1 20 0 0 -.4 0 0 .4 .0005\nGW 2 16 -.2 0 .2 .44 0 .2 .0005\n";
    }
    SUBCASE("an arc, moved and turned") { geometry = "GA 1 30 .2 20 290 .0005\nGM 0 0 20 30 40 .1 0 .2 0\n"; }
    SUBCASE("a left-handed tapering helix") { geometry = "GH 1 80 .15 -.3 .05 .07 .1 .12 .0005\n"; }
    SUBCASE("copies from a tag on") {
        geometry = "GW 1 15 0 0 0 0 0 .3 .0005\nGW 2 15 .2 0 0 .3 .1 .3 .0005\nGM 1 2 0 0 50 0 .1 0 2\n";
    }
    SUBCASE("revolved, in millimetres") { geometry = "GW 1 15 0 0 0 300 0 100 .5\nGR 1 3\nGS 0 0 .001\n"; }
    SUBCASE("reflected") { geometry = "GW 1 15 0 .1 .05 .3 .2 .2 .0005\nGX 1 101\n"; }
    const TemporaryFolder folder;
    const auto deck =
        folder.write("model.nec", "CM test\nCE\n" + geometry +
                                      "GE 0\nFR 0 1 0 0 299.8\nEX 1 1 1 0 60 25 0\nRP 0 5 4 1000 10 0 40 90\nEN\n");
    REQUIRE(run_process({"nec2c", "-i", deck, "-o", folder / "model.out"}).status == 0);
    const auto pattern = nec2c_pattern(read_file(folder / "model.out"));
    const Outcome run = run_fieldsweep({"rcs", deck, "--threads", "1"});
    REQUIRE(run.status == 0);
    REQUIRE(run.column("vv_dbsm").size() == 20);

    double peak = 0;
    double worst = 0;
    for (std::size_t row = 0; row < 20; ++row) {
        const auto& gains = pattern.at({run.column("obs_theta_deg")[row], run.column("obs_phi_deg")[row]});
        for (std::size_t i = 0; i < 2; ++i) {
            const double expected = std::pow(10, gains[i] / 20);
            peak = std::max(peak, expected);
            worst = std::max(worst,
                             std::abs(std::pow(10, run.column(i == 0 ? "vv_dbsm" : "hv_dbsm")[row] / 20) - expected));
        }
    }
    CHECK(worst < 0.03 * peak);
}

TEST_CASE("a card reads the same in columns, with blanks and with commas") {
    for (const char* card : {"GW 1 4 0 -0.25 0 1.5 0 0.125 0.001", "gw,1,4,0,-.25,0,1.5,,1.25E-1,1D-3 ' a remark",
                             "GW\t1\t4\t0, -.25, 0, 1.5, 0, .125, .001",
                             "GW  1    4               -0.25                 1.5               0.125     0.001",
                             "GW  1    40.00000000-0.25000000.000000001.500000000.000000000.125000000.00100000"}) {
        CAPTURE(card);
        const Wire wire = deck_of(std::string("\xEF\xBB\xBF") + card + "\r\nGE\r\n").wires.at(0);
        CHECK(wire.points.size() == 5);
        CHECK(wire.points.front() == Vec3{0, -0.25, 0});
        CHECK(wire.points.back() == Vec3{1.5, 0, 0.125});
        CHECK(wire.radius == 0.001);
    }
}

TEST_CASE("the sweeps of a deck are read") {
    const io::NecDeck deck =
        deck_of("GW 1 1 0 0 0 0 0 1 .001\nGE\nFR 1 3 0 0 100 2\nFR 0 2 0 0 400 .1\nEX 1 2 3 0 10 20 0 5 30\nEN\nLD");
    CHECK(deck.frequencies == std::vector{100e6, 200e6, 400e6, 400.1e6});
    CHECK(deck.radar->theta == std::vector<double>{10, 15});
    CHECK(deck.radar->phi == std::vector<double>{20, 50, 80});
    CHECK_FALSE(deck.observe);
}

TEST_CASE("a card that would change the answer is refused by name, and a broken one by field") {
    const auto refusal_with = [](const std::string& card) {
        return refusal([&] { deck_of("GW 1 5 0 0 0 0 0 1 .001\n" + card + "\nGE\n"); });
    };
    for (const std::string card : {"LD 5 1 0 0 5.8e7", "GN 1", "GE 1", "SP 0 0 1 1 1", "TL 1 1 2 1 50", "NT 1 1 2 1",
                                   "RP 1 1 1", "GW 2 5 0 0 0 1 0 0 0", "GW 2 0 0 0 0 1 0 0 .001",
                                   "GM 0 999999999 0 0 1", "GM 0 0 0 0 0 1 0 0 9", "GS 0 0 -1"}) {
        CHECK(contains(refusal_with(card), "model.nec:2: " + card.substr(0, 2) + " card"));
    }
    CHECK(contains(refusal_with("GW 2 5 0 0 len 1 0 0 .001"), "field 5"));
    CHECK(contains(refusal_with("ZZ 1"), "no NEC-2 card"));
    CHECK(refusal_with("GN -1\nEK\nPT -1").empty());
    CHECK(contains(refusal([] { deck_of("GW 1 5 0 0 0 0 0 1 .00"); }), "radius is 0"));
    CHECK(contains(refusal([] { deck_of("GW 1 5 0 0 0 0 0 1 .001"); }), "cut short"));
}

}  // namespace fieldsweep::test
