#include "host/io/nec/deck.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "host/common/limits.hpp"
#include "host/geometry/rigid_motion.hpp"
#include "host/io/nec/card.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

using nec::Card;

/// The geometry cards.
class DeckGeometry {
public:
    void straight(const Card& card) {
        const auto& f = card.reals;
        if (f[6] == 0) card.refuse("the radius is 0, and tapered wires (GC) are not supported; give the wire a radius");
        add(card, f[6], [&](double t) { return (1 - t) * Vec3{f[0], f[1], f[2]} + t * Vec3{f[3], f[4], f[5]}; });
    }

    void arc(const Card& card) {
        const auto& f = card.reals;
        add(card, f[3], [&](double t) {
            const auto [sine, cosine] = geometry::sincos_degrees(f[1] + t * (f[2] - f[1]));
            return Vec3{f[0] * cosine, 0, f[0] * sine};
        });
    }

    void helix(const Card& card) {
        const auto& f = card.reals;
        if (f[0] == 0 || f[1] == 0) card.refuse("the spacing or the length is 0; flat spirals are not supported");
        // As in NEC-2, equal radii in x mean that the radius in y is constant too, and a zero in y stands for x's.
        const bool uniform = f[4] == f[2];
        const double y_start = uniform && f[3] == 0 ? f[2] : f[3];
        const double y_end = uniform ? y_start : f[5] == 0 ? f[4] : f[5];
        add(card, f[6], [&](double t) {
            const double z = t * std::abs(f[1]);
            const auto [sine, cosine] = geometry::sincos_degrees(360 * z / f[0]);
            const double x = std::lerp(f[2], f[4], t) * cosine;
            const double y = std::lerp(y_start, y_end, t) * sine;
            return f[1] > 0 ? Vec3{x, y, z} : Vec3{y, x, z};
        });
    }

    void move(const Card& card) {
        const auto& f = card.reals;
        const auto first = std::find_if(tags_.begin(), tags_.end(), [&](double tag) { return tag == std::rint(f[6]); });
        if (f[6] != std::rint(f[6]) || (f[6] != 0 && first == tags_.end())) {
            card.refuse(fmt::format("no wire has the tag {}; give that of the first wire to move, or 0 for all", f[6]));
        }
        const std::array turns{geometry::RigidMotion({{}, {f[0], 0, 0}}), geometry::RigidMotion({{}, {0, f[1], 0}}),
                               geometry::RigidMotion({{f[3], f[4], f[5]}, {0, 0, f[2]}})};
        transform(card, f[6] == 0 ? 0 : first - tags_.begin(), card.integers[1], card.integers[0],
                  [&](const Vec3& point) { return turns[2].to_world(turns[1].turn(turns[0].turn(point))); });
    }

    void revolve(const Card& card) {
        if (card.integers[1] < 1) card.refuse("the count is below 1; give the number of copies round the z axis");
        const geometry::RigidMotion turn({{}, {0, 0, 360.0 / card.integers[1]}});
        if (card.integers[1] == 1) return;
        transform(card, 0, card.integers[1] - 1, card.integers[0], [&](const Vec3& point) { return turn.turn(point); });
    }

    /// The digits stand for x, y and z, and are taken from the right.
    void reflect(const Card& card) {
        double increment = card.integers[0];
        int digits = card.integers[1];
        for (const Vec3& axis : {Vec3{0, 0, 1}, Vec3{0, 1, 0}, Vec3{1, 0, 0}}) {
            if (std::exchange(digits, digits / 10) % 10 == 0) continue;
            transform(card, 0, 1, increment, [&](const Vec3& point) { return point - 2 * dot(point, axis) * axis; });
            increment *= 2;
        }
    }

    void scale(const Card& card) {
        const double factor = card.reals[0];
        if (factor <= 0 || card.integers[0] != 0 || card.integers[1] != 0) {
            card.refuse("it must be GS 0 0 and a positive factor, such as 0.001 for millimetres");
        }
        transform(card, 0, 0, 0, [&](const Vec3& point) { return factor * point; });
        for (Wire& wire : wires_) wire.radius *= factor;
    }

    [[nodiscard]] const std::vector<Wire>& wires() const { return wires_; }

private:
    void count_points(const Card& card, double more) {
        points_ += more;
        if (points_ <= limits::deck_points) return;
        card.refuse(fmt::format("the deck has over {} segments, which is the limit; use fewer", limits::deck_points));
    }

    template <class Curve>
    void add(const Card& card, double radius, const Curve& curve) {
        const int segments = card.integers[1];
        if (segments < 1) card.refuse(fmt::format("it has {} segments; give at least one", segments));
        count_points(card, segments);
        Wire wire{.radius = radius, .location = card.location};
        for (int i = 0; i <= segments; ++i) wire.points.push_back(curve(1.0 * i / segments));
        wires_.push_back(std::move(wire));
        tags_.push_back(card.integers[0]);
    }

    /// Moves the wires from `first` on, or with `copies` adds that many, each made from the one before.
    template <class Map>
    void transform(const Card& card, std::size_t first, int copies, double tag_increment, const Map& map) {
        if (copies < 0) card.refuse("the number of copies is negative; give 0 to move the wires, or more to copy them");
        const std::size_t count = wires_.size() - first;
        for (std::size_t i = first; i < first + count * std::max(copies, 1); ++i) {
            if (copies > 0) {
                count_points(card, static_cast<double>(wires_[i].points.size() - 1));
                wires_.push_back(wires_[i]);
                tags_.push_back(tags_[i]);
            }
            const std::size_t target = copies > 0 ? i + count : i;
            for (Vec3& point : wires_[target].points) point = map(point);
            if (tags_[target] != 0) tags_[target] += tag_increment;
        }
    }

    std::vector<Wire> wires_;
    std::vector<double> tags_;
    double points_ = 0;
};

/// Adds those of `count` values that are new. NEC takes a count of 0 as 1.
template <class Value>
void add_sweep(const Card& card, std::vector<double>& values, int count, const Value& value) {
    if (count < 0 || static_cast<double>(values.size()) + count > limits::deck_points) {
        card.refuse(fmt::format("it asks for {} steps; give from 1 to {}", count, limits::deck_points));
    }
    std::set<double> known(values.begin(), values.end());
    for (int i = 0; i < std::max(count, 1); ++i) {
        // Twelve digits undo the rounding of the steps, so that the table shows the values that were meant.
        const std::optional<double> tidy = parse_number(fmt::format("{:.12g}", value(i)));
        if (!tidy) card.refuse("its steps overflow; give fewer or smaller ones");
        if (known.insert(*tidy).second) values.push_back(*tidy);
    }
}

void add_directions(const Card& card, std::optional<Directions>& directions, double theta_step, double phi_step) {
    if (!directions) directions.emplace();
    add_sweep(card, directions->theta, card.integers[1], [&](int i) { return card.reals[0] + i * theta_step; });
    add_sweep(card, directions->phi, card.integers[2], [&](int i) { return card.reals[1] + i * phi_step; });
}

void read_control(const Card& card, NecDeck& deck) {
    const int kind = card.integers[0];
    const auto& f = card.reals;
    if (card.name == "FR") {
        add_sweep(card, deck.frequencies, card.integers[1],
                  [&](int i) { return 1e6 * (kind == 1 ? f[0] * std::pow(f[1], i) : f[0] + i * f[1]); });
    } else if (card.name == "EX" && kind >= 1 && kind <= 3) {
        add_directions(card, deck.radar, f[3], f[4]);
    } else if (card.name == "EX") {
        deck.source = card.location;
    } else if (card.name == "RP" && kind == 0) {
        add_directions(card, deck.observe, f[2], f[3]);
    } else if (card.name == "RP" || (card.name == "GE" && kind != 0) || (card.name == "GN" && kind != -1)) {
        card.refuse("a ground is not supported; remove it, or model it as a [[surface]]");
    } else if ((card.name == "LD" && kind != -1) || (card.name == "XQ" && kind != 0)) {
        card.refuse(card.name == "LD" ? "loads are not supported; remove it to solve perfectly conducting wires"
                                      : "its patterns are not supported; use an RP card");
    }
}

}  // namespace

NecDeck read_nec_deck(LineReader lines) {
    const std::map<std::string, void (DeckGeometry::*)(const Card&)> builders{
        {"GW", &DeckGeometry::straight}, {"GA", &DeckGeometry::arc},     {"GH", &DeckGeometry::helix},
        {"GM", &DeckGeometry::move},     {"GR", &DeckGeometry::revolve}, {"GX", &DeckGeometry::reflect},
        {"GS", &DeckGeometry::scale}};
    const std::set<std::string> controls{"GE", "GN", "LD", "FR", "EX", "RP", "XQ"};
    const std::set<std::string> harmless{"CM", "CE", "EK", "KH", "PT", "PQ", "PL", "NE", "NH", "CP", "WG"};
    const std::map<std::string, const char*> unsupported{{"SP", "patches"},  {"SM", "patches"},
                                                         {"SC", "patches"},  {"GC", "tapered wires"},
                                                         {"NT", "networks"}, {"TL", "transmission lines"},
                                                         {"GD", "grounds"},  {"GF", "stored Green's functions"},
                                                         {"SY", "symbols"},  {"NX", "further structures"}};

    NecDeck deck;
    DeckGeometry geometry;
    bool ended = false;
    for (std::string_view line; lines.next(line);) {
        line = trim(line);
        if (line.empty() || line.find_first_of("'!#") == 0) continue;
        Card card{.name = std::string(line.substr(0, 2)), .location = lines.location()};
        for (char& letter : card.name) letter = static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
        ended = ended || card.name == "GE" || card.name == "EN";
        if (card.name == "EN") break;
        if (const auto builder = builders.find(card.name); builder != builders.end()) {
            read_fields(line, true, card);
            (geometry.*builder->second)(card);
        } else if (controls.contains(card.name)) {
            read_fields(line, false, card);
            read_control(card, deck);
        } else if (unsupported.contains(card.name)) {
            card.refuse(fmt::format("{} are not supported; remove it, or describe the target in a case file",
                                    unsupported.at(card.name)));
        } else if (!harmless.contains(card.name)) {
            throw InputError(card.location,
                             fmt::format("{} is no NEC-2 card; remove the line, or start it with CM", excerpt(line)));
        }
    }
    if (geometry.wires().empty())
        throw InputError({lines.location().file}, "the deck has no wire; add a GW, GA or GH card");
    if (!ended) throw InputError(lines.location(), "the deck stops before its GE card, as if cut short; complete it");
    deck.wires = geometry.wires();
    return deck;
}

}  // namespace fieldsweep::io
