#pragma once

#include <concepts>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace fieldsweep::io {

/// `text` in quotes, escaped.
[[nodiscard]] std::string json_string(std::string_view text);

/// A JSON object that is filled key by key. A dot nests: "seconds.total". Setting a key again replaces its value.
class Report {
public:
    void set(std::string key, double value) { entries_.emplace_back(std::move(key), value); }
    void set(std::string key, std::string value) { entries_.emplace_back(std::move(key), std::move(value)); }
    void set(std::string key, std::vector<std::string> value) {
        entries_.emplace_back(std::move(key), std::move(value));
    }

    template <std::integral T>
    void set(std::string key, T value) {
        using Stored = std::conditional_t<std::same_as<T, bool>, bool, std::int64_t>;
        entries_.emplace_back(std::move(key), static_cast<Stored>(value));
    }

    [[nodiscard]] std::string to_json() const;

private:
    using Entry = std::variant<bool, std::int64_t, double, std::string, std::vector<std::string>>;
    std::vector<std::pair<std::string, Entry>> entries_;
};

}  // namespace fieldsweep::io
