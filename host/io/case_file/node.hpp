#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "fieldsweep/error.hpp"
#include "host/io/case_file/given.hpp"

namespace fieldsweep::io {

/// A case file or a command-line option.
struct CaseOrigin {
    std::string name;
    std::filesystem::path folder;  ///< that paths are relative to
    bool has_lines = false;
};

/// One value of a case file, and what its reader has done with it.
struct CaseNode {
    enum class Kind { table, list, number, boolean, text };

    Kind kind = Kind::table;
    std::string key;  ///< empty in a list
    double number = 0;
    std::string text;  ///< of a number or a boolean too, if it was given on the command line
    std::vector<std::unique_ptr<CaseNode>> children;
    GivenArray array;             ///< holds the items of a list in place of `children`, if it has a shape
    std::any already_read;        ///< see AlreadyRead
    bool takes_keywords = false;  ///< see GivenCase::keyword_tables
    CaseNode* parent = nullptr;
    std::shared_ptr<const CaseOrigin> origin;
    std::size_t line = 0;

    bool read = false;
    bool ignored = false;
    std::vector<std::string> asked;                    ///< the keys that were looked for in this table
    std::vector<std::unique_ptr<CaseNode>> stand_ins;  ///< empty tables in place of absent ones

    [[nodiscard]] Location location() const { return {origin->name, origin->has_lines ? line : 0}; }

    /// Such as "surface.1.radius".
    [[nodiscard]] std::string name() const;
    [[nodiscard]] std::string name_of(std::string_view child_key) const;

    [[nodiscard]] CaseNode* child(std::string_view child_key) const;

    [[nodiscard]] bool was_asked_for(std::string_view child_key) const;

    [[nodiscard]] std::size_t size() const { return array.shape.empty() ? children.size() : array.shape.front(); }

    [[nodiscard]] bool is_empty_table() const { return kind == Kind::table && children.empty(); }

    /// Turns `array` into children.
    void unpack();

    /// Makes an empty node hold `value`.
    void assign(const GivenValue& value);

    /// An empty table from the same place.
    [[nodiscard]] std::unique_ptr<CaseNode> make_child(std::string_view child_key);
    CaseNode& add(std::string_view child_key) { return *children.emplace_back(make_child(child_key)); }
};

/// Fills `root`, whose origin is set, from TOML in UTF-8.
void parse_toml(std::string_view text, CaseNode& root);

}  // namespace fieldsweep::io
