#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "host/io/case_file.hpp"

namespace fieldsweep::io {

/// Reads keys that only some studies of a device need. The others still check a key that is there, so that one file
/// serves them all and a misspelling never passes.
class StudyKeys {
public:
    StudyKeys(const Section& section, bool needed) : section_(section), needed_(needed) {}

    [[nodiscard]] std::optional<Value> find(std::string_view key) const {
        return needed_ ? section_[key] : section_.find(key);
    }

    // These give 0 or nothing for a key that is neither needed nor there.

    [[nodiscard]] double number(std::string_view key, Quantity quantity, Sign sign = Sign::positive) const {
        const std::optional<Value> value = find(key);
        return value ? value->number(quantity, sign) : 0;
    }

    [[nodiscard]] double length(std::string_view key) const { return number(key, Quantity::length); }

    [[nodiscard]] int count(std::string_view key) const {
        const std::optional<Value> value = find(key);
        return value ? value->integer(1) : 0;
    }

    [[nodiscard]] std::vector<double> sweep(std::string_view key, Quantity quantity, Sign sign = Sign::any) const {
        const std::optional<Value> value = find(key);
        return value ? value->sweep(quantity, sign) : std::vector<double>();
    }

private:
    Section section_;
    bool needed_;
};

[[nodiscard]] inline std::optional<double> optional_length(const Section& section, std::string_view key) {
    const std::optional<Value> value = section.find(key);
    return value ? std::optional(value->number(Quantity::length, Sign::positive)) : std::nullopt;
}

}  // namespace fieldsweep::io
