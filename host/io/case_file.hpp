#pragma once

// A case file, read key by key. A reader asks for each key that it knows, and what is left over is refused:
//
//     const Section root = file.root();
//     for (const Section& surface : root.tables("surface")) {
//         const double radius = surface["radius"].number(Quantity::length, Sign::positive);     // required
//         const double edge = surface.number_or("edge", Quantity::length, 0, Sign::positive);   // optional
//         if (edge > radius) surface["edge"].refuse("it exceeds the radius; make it smaller");
//     }
//     const auto angles = root.table("sweep").sweep_or("phi", Quantity::angle, {0});
//     const auto accuracy = root.table_or_empty("solver").choice_or<Accuracy>(
//         "accuracy", {{"draft", Accuracy::draft}, {"normal", Accuracy::normal}}, Accuracy::normal);
//     file.refuse_unknown_keys();
//
// Every fault throws an InputError such as `case.toml:4: surface.radius: -1 is not positive; ...`.
// Values and Sections are cheap handles, valid while their CaseFile lives.

#include <any>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "fieldsweep/error.hpp"
#include "fieldsweep/vec3.hpp"
#include "host/io/quantity.hpp"

namespace fieldsweep::io {

struct CaseNode;
struct GivenCase;
struct GivenValue;
class Section;

enum class Sign { any, positive, not_negative };

/// The words that a key may hold, and what each stands for.
template <class T>
using Choices = std::vector<std::pair<std::string, T>>;

/// A list of lists of one length.
struct NumberRows {
    std::vector<double> values;  ///< row after row
    std::size_t width = 0;

    [[nodiscard]] std::size_t size() const { return width == 0 ? 0 : values.size() / width; }
};

/// What a key holds, or an item of a list. Numbers come out finite and in the base unit of their Quantity.
class Value {
public:
    explicit Value(CaseNode& node) : node_(&node) {}

    [[nodiscard]] Location location() const;
    [[nodiscard]] std::string name() const;  ///< such as "surface.radius"

    /// Throws InputError: "file:line: name: cause_and_remedy".
    [[noreturn]] void refuse(const std::string& cause_and_remedy) const;

    [[nodiscard]] bool is_text() const;  ///< a string, or a date or time, whose text() is in ISO form
    [[nodiscard]] bool is_boolean() const;
    [[nodiscard]] bool is_list() const;
    [[nodiscard]] bool is_table() const;

    [[nodiscard]] double number(Quantity quantity = Quantity::number, Sign sign = Sign::any) const;
    [[nodiscard]] std::complex<double> complex(Quantity quantity = Quantity::number) const;
    [[nodiscard]] int integer(int least = 0, int most = std::numeric_limits<int>::max()) const;
    [[nodiscard]] bool boolean() const;
    [[nodiscard]] std::string text() const;

    /// The size of a unit such as "mm" in the base unit.
    [[nodiscard]] double unit(Quantity quantity) const;

    /// Relative to the case file or, if it was given on the command line, to the working folder. It exists.
    [[nodiscard]] std::filesystem::path path() const;

    /// A scalar, "start:stop:step", { from, to, count } or a list of these. It is never empty.
    [[nodiscard]] std::vector<double> sweep(Quantity quantity, Sign sign = Sign::any) const;

    /// A list of numbers: exactly `count` of them, or any number if that is 0.
    [[nodiscard]] std::vector<double> numbers(Quantity quantity, std::size_t count = 0, Sign sign = Sign::any) const;
    [[nodiscard]] Vec3 vec3(Quantity quantity, Sign sign = Sign::any) const;

    /// A list of [x, y, z].
    [[nodiscard]] std::vector<Vec3> points() const;

    /// Whether it is a list whose first item is a list.
    [[nodiscard]] bool has_rows() const;

    /// `columns` gives the quantity of each column; the last serves all further ones.
    [[nodiscard]] NumberRows rows(const std::vector<Quantity>& columns) const;

    [[nodiscard]] std::vector<Value> items() const;
    [[nodiscard]] std::vector<Value> items_or_self() const;  ///< a single value counts as a list of one
    [[nodiscard]] Section table() const;

    /// The index of the text among `words`, in any letter case.
    [[nodiscard]] std::size_t word(const std::vector<std::string>& words) const;

    template <class T>
    [[nodiscard]] T choice(const Choices<T>& choices) const {
        std::vector<std::string> words;
        for (const auto& entry : choices) words.push_back(entry.first);
        return choices[word(words)].second;
    }

private:
    CaseNode* node_;
};

/// A table of keys.
class Section {
public:
    explicit Section(CaseNode& node) : node_(&node) {}

    [[nodiscard]] Location location() const;

    /// Of `key`, or of the table if the key is absent.
    [[nodiscard]] Location location(std::string_view key) const;

    /// For a fault of the table as a whole, such as "it needs a mesh or a shape". If a key that was asked for in vain
    /// seems to be there misspelt, the message says that instead.
    [[noreturn]] void refuse(const std::string& cause_and_remedy) const;

    /// For a table whose keys are names of the user's choice.
    [[nodiscard]] std::vector<std::string> keys() const;

    /// Does not count as reading the key.
    [[nodiscard]] bool has(std::string_view key) const;

    /// Lets these keys pass unread, with all that is in them: for those that the chosen study does not use.
    void ignore(const std::vector<std::string>& keys) const;

    /// A required key.
    [[nodiscard]] Value operator[](std::string_view key) const;

    /// An optional key. The functions after it are shorthand for the usual uses.
    [[nodiscard]] std::optional<Value> find(std::string_view key) const;

    [[nodiscard]] double number_or(std::string_view key, Quantity quantity, double otherwise,
                                   Sign sign = Sign::any) const;
    [[nodiscard]] int integer_or(std::string_view key, int otherwise, int least = 0,
                                 int most = std::numeric_limits<int>::max()) const;
    [[nodiscard]] bool boolean_or(std::string_view key, bool otherwise) const;
    [[nodiscard]] std::vector<double> sweep_or(std::string_view key, Quantity quantity, std::vector<double> otherwise,
                                               Sign sign = Sign::any) const;

    template <class T>
    [[nodiscard]] T choice_or(std::string_view key, const Choices<T>& choices, T otherwise) const {
        const std::optional<Value> value = find(key);
        return value ? value->choice(choices) : otherwise;
    }

    /// What a program gave in place of this table's keys, having read them before. Otherwise it is empty.
    [[nodiscard]] const std::any& already_read() const;

    /// From the optional keys `position` and `rotation`.
    [[nodiscard]] Placement placement() const;

    [[nodiscard]] Section table(std::string_view key) const;
    [[nodiscard]] Section table_or_empty(std::string_view key) const;

    /// Each [[key]], none if it is absent. A plain [key] counts as one.
    [[nodiscard]] std::vector<Section> tables(std::string_view key) const;

private:
    CaseNode* node_;
};

class CaseFile {
public:
    /// With no keys, for a case that is put together from the command line.
    CaseFile();
    explicit CaseFile(const std::filesystem::path& path);

    /// From the bytes of a file at `path`, which is not opened.
    CaseFile(std::string bytes, const std::filesystem::path& path);

    /// The arrays of `given` must outlive the case.
    explicit CaseFile(const GivenCase& given);

    /// Adds or replaces a key such as "sweep.phi" or "surface.0.edge". Lists count from 0, and the index one past the
    /// end appends; that of a lone [[table]] may be left out. `value` is TOML, a list such as 0,45,90, or else text.
    /// Messages about the value name `origin`, such as "--freq", in place of a file.
    void set(std::string_view key, std::string_view value, const std::string& origin);

    /// Like set, but `text` is never anything else. For paths.
    void set_text(std::string_view key, std::string_view text, const std::string& origin);

    /// Like set, but with a value that needs no parsing.
    void set_value(std::string_view key, const GivenValue& value, const std::string& origin);

    [[nodiscard]] Section root() const { return Section(*root_); }

    /// Throws for the first key that nobody has read, suggesting the nearest that was asked for.
    void refuse_unknown_keys() const;

private:
    std::shared_ptr<CaseNode> root_;
};

}  // namespace fieldsweep::io
