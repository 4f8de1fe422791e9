#include "host/io/json.hpp"

#include <nlohmann/json.hpp>

#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

std::string dump_json(const nlohmann::ordered_json& value) {
    return value.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace);
}

}  // namespace

std::string json_string(std::string_view text) { return dump_json(std::string(text)); }

std::string Report::to_json() const {
    nlohmann::ordered_json document = nlohmann::ordered_json::object();
    for (const auto& [key, entry] : entries_) {
        nlohmann::ordered_json* place = &document;
        for (const std::string_view step : split(key, '.')) place = &(*place)[std::string(step)];
        std::visit([place](const auto& value) { *place = value; }, entry);
    }
    return dump_json(document) + '\n';
}

}  // namespace fieldsweep::io
