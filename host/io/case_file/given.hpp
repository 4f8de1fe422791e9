#pragma once

// A case, or a part of one, that a program gives as values and not as text.

#include <any>
#include <cstddef>
#include <span>
#include <string>
#include <variant>
#include <vector>

namespace fieldsweep::io {

/// Nested lists of numbers in one block, the last index fastest. The numbers must outlive the case.
struct GivenArray {
    std::span<const double> values;
    std::vector<std::size_t> shape;
};

/// Stands for a table that has been read before, and holds what its reader made of it.
struct AlreadyRead {
    std::any result;
};

struct GivenEntry;

struct GivenValue {
    using List = std::vector<GivenValue>;
    using Table = std::vector<GivenEntry>;

    std::variant<double, bool, std::string, GivenArray, List, Table, AlreadyRead> held;
};

struct GivenEntry {
    std::string key;
    GivenValue value;
};

struct GivenCase {
    std::string name;  ///< for messages
    GivenValue::Table keys;

    /// Tables whose keys may also stand at the top level, as the keywords of a function do: with "solver" listed here,
    /// `accuracy` is read as `solver.accuracy`. A table that is absent is made.
    std::vector<std::string> keyword_tables;
};

}  // namespace fieldsweep::io
