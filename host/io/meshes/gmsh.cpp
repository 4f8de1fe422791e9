// Gmsh's formats 2 and 4.1, as text or binary.

#include <fmt/core.h>

#include "host/io/meshes/builder.hpp"
#include "host/io/meshes/formats.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

struct GmshType {
    int number;
    int nodes;
    int corners;  ///< which come first; 0 if the element is no surface
};

// clang-format off
constexpr std::array<GmshType, 62> gmsh_types{{
    {2, 3, 3}, {9, 6, 3}, {20, 9, 3}, {21, 10, 3}, {22, 12, 3}, {23, 15, 3}, {24, 15, 3}, {25, 21, 3}, {42, 28, 3},
    {3, 4, 4}, {10, 9, 4}, {16, 8, 4}, {36, 16, 4}, {37, 25, 4}, {38, 36, 4}, {39, 12, 4}, {40, 16, 4}, {41, 20, 4},
    {43, 36, 3}, {44, 45, 3}, {45, 55, 3}, {46, 66, 3}, {47, 49, 4}, {48, 64, 4}, {49, 81, 4}, {50, 100, 4},
    {51, 121, 4},
    {15, 1, 0}, {1, 2, 0}, {8, 3, 0}, {26, 4, 0}, {27, 5, 0}, {28, 6, 0}, {62, 7, 0}, {63, 8, 0}, {64, 9, 0},
    {65, 10, 0}, {66, 11, 0},
    {4, 4, 0}, {11, 10, 0}, {29, 20, 0}, {30, 35, 0}, {31, 56, 0}, {32, 22, 0}, {33, 28, 0}, {137, 16, 0},
    {5, 8, 0}, {12, 27, 0}, {17, 20, 0}, {92, 64, 0}, {93, 125, 0}, {94, 216, 0},
    {6, 6, 0}, {13, 18, 0}, {18, 15, 0}, {90, 40, 0}, {91, 75, 0},
    {7, 5, 0}, {14, 14, 0}, {19, 13, 0}, {118, 30, 0}, {119, 55, 0}}};
// clang-format on

class GmshParser {
public:
    explicit GmshParser(Cursor& cursor) : cursor_(cursor), builder_(cursor) {}

    MeshFile parse() {
        for (std::string_view word = cursor_.word(); !word.empty(); word = cursor_.word()) {
            const std::string section = lower(word);
            if (!section.starts_with('$') || (version_ == 0 && section != "$meshformat" && section != "$comments")) {
                cursor_.refuse_found(word, version_ == 0 ? "Gmsh's \"$MeshFormat\"" : "a section such as \"$Nodes\"");
            }
            const std::string end = "$End" + std::string(word.substr(1));
            cursor_.line();
            read_section(section, end);
            cursor_.expect(end);
        }
        return {.mesh = builder_.build(), .has_curved_elements = curved_};
    }

private:
    void read_section(const std::string& section, const std::string& end) {
        if (section == "$meshformat") return read_format();
        if (section == "$nodes") return version_ == 2 ? read_nodes_2(false) : read_nodes_4();
        if (section == "$parametricnodes") return read_nodes_2(true);
        if (section == "$elements") return version_ == 2 ? read_elements_2() : read_elements_4();
        const auto alike = [](char a, char b) { return lower(a) == lower(b); };
        const std::string_view rest = cursor_.rest();
        cursor_.take(std::search(rest.begin(), rest.end(), end.begin(), end.end(), alike) - rest.begin());
    }

    void read_format() {
        const double version = cursor_.number();
        if (version != 4.1 && !(version >= 2 && version < 3)) {
            cursor_.refuse(fmt::format("Gmsh's format {} is not read; save it with -format msh41 or msh22", version));
        }
        version_ = static_cast<int>(version);
        binary_ = cursor_.integer() != 0;
        narrow_sizes_ = cursor_.integer() == 4;
        if (!binary_) return;
        cursor_.line();
        cursor_.begin_binary(cursor_.rest().starts_with('\1') ? std::endian::little : std::endian::big);
        if (cursor_.binary<std::int32_t>() != 1) cursor_.refuse("the binary header is damaged; save the mesh again");
    }

    std::int64_t read_int() { return binary_ ? cursor_.binary<std::int32_t>() : cursor_.integer(); }
    double read_real() { return binary_ ? cursor_.binary<double>() : cursor_.number(); }
    Vec3 read_point() { return {read_real(), read_real(), read_real()}; }

    /// A count or a node's number.
    std::int64_t read_size() {
        return binary_ && version_ == 4 && !narrow_sizes_ ? cursor_.binary<std::int64_t>() : read_int();
    }

    std::size_t read_count(std::string_view things) { return cursor_.plausible(read_size(), 2, things); }

    /// Format 2 gives its counts as text even in a binary file.
    std::size_t read_text_count(std::string_view things) {
        const std::int64_t count = cursor_.integer();
        cursor_.line();
        return cursor_.plausible(count, 2, things);
    }

    void skip_parameters(std::int64_t count) {
        for (std::int64_t i = 0; i < count; ++i) read_real();
    }

    void read_nodes_2(bool parametric) {
        for (std::size_t left = read_text_count("nodes"); left > 0; --left) {
            const std::int64_t number = read_int();
            builder_.add_node(number, read_point());
            if (!parametric) continue;
            const std::int64_t dimension = read_int();
            read_int();
            skip_parameters(dimension < 3 ? dimension : 0);
        }
    }

    /// The header of a section in format 4: the numbers of blocks and of their `things`.
    std::pair<std::size_t, std::size_t> read_totals(std::string_view things) {
        const std::pair totals{read_count("blocks"), read_count(things)};
        read_size();
        read_size();
        return totals;
    }

    void check_total(std::size_t found, std::size_t claimed, std::string_view things) const {
        if (found == claimed) return;
        cursor_.refuse(
            fmt::format("the section claims {} {} but holds {}; save the mesh again", claimed, things, found));
    }

    void read_nodes_4() {
        const auto [blocks, total] = read_totals("nodes");
        const std::size_t before = builder_.node_count();
        for (std::size_t block = 0; block < blocks; ++block) {
            const std::int64_t dimension = read_int();
            read_int();
            const bool parametric = read_int() != 0;
            numbers_.clear();
            for (std::size_t left = read_count("nodes"); left > 0; --left) numbers_.push_back(read_size());
            for (const std::int64_t number : numbers_) {
                builder_.add_node(number, read_point());
                skip_parameters(parametric ? dimension : 0);
            }
        }
        check_total(builder_.node_count() - before, total, "nodes");
    }

    const GmshType& read_type() {
        const std::int64_t number = read_int();
        for (const GmshType& type : gmsh_types) {
            if (type.number == number) return type;
        }
        cursor_.refuse(fmt::format("the element type {} is not read; save a mesh of first or second order", number));
    }

    void read_element_nodes(const GmshType& type) {
        numbers_.resize(type.nodes);
        for (std::int64_t& number : numbers_) number = read_size();
        if (type.corners == 0) return;
        builder_.add_face(std::span(numbers_).first(type.corners));
        curved_ = curved_ || type.nodes > type.corners;
    }

    /// As text each element gives its type; in binary a run of elements does.
    void read_elements_2() {
        const std::size_t total = read_text_count("elements");
        std::size_t found = 0;
        while (found < total) {
            if (!binary_) read_int();
            const GmshType& type = read_type();
            const std::size_t run = binary_ ? read_count("elements") : 1;
            const std::size_t tags = read_count("tags") + (binary_ ? 1 : 0);
            for (std::size_t element = 0; element < run; ++element, ++found) {
                for (std::size_t tag = 0; tag < tags; ++tag) read_int();
                read_element_nodes(type);
            }
        }
        check_total(found, total, "elements");
    }

    void read_elements_4() {
        const auto [blocks, total] = read_totals("elements");
        std::size_t found = 0;
        for (std::size_t block = 0; block < blocks; ++block) {
            read_int();
            read_int();
            const GmshType& type = read_type();
            for (std::size_t left = read_count("elements"); left > 0; --left, ++found) {
                read_size();
                read_element_nodes(type);
            }
        }
        check_total(found, total, "elements");
    }

    Cursor& cursor_;
    MeshBuilder builder_;
    std::vector<std::int64_t> numbers_;
    int version_ = 0;
    bool binary_ = false;
    bool narrow_sizes_ = false;
    bool curved_ = false;
};

}  // namespace

MeshFile parse_gmsh(Cursor& cursor) { return GmshParser(cursor).parse(); }

}  // namespace fieldsweep::io
