#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/io/case_file.hpp"
#include "host/io/case_file/node.hpp"
#include "host/io/strings.hpp"
#include "host/io/sweep.hpp"

namespace fieldsweep::io {
namespace {

std::string describe_node(const CaseNode& node) {
    switch (node.kind) {
        case CaseNode::Kind::table:
            return "a table";
        case CaseNode::Kind::list:
            if (node.array.shape.size() > 1)
                return fmt::format("an array of shape ({})", fmt::join(node.array.shape, ", "));
            return fmt::format("a list of {}", node.size());
        case CaseNode::Kind::number:
            return fmt::format("{}", node.number);
        case CaseNode::Kind::boolean:
            return node.number != 0 ? "true" : "false";
        default:
            return excerpt(node.text);
    }
}

[[noreturn]] void refuse_kind(CaseNode& node, const std::string& wanted) {
    Value(node).refuse(fmt::format("found {}; write {}", describe_node(node), wanted));
}

/// The result of `parse`, whose refusal is given the place of `value`.
template <class Parse>
auto parsed_at(const Value& value, const Parse& parse) {
    try {
        return parse();
    } catch (const InputError& error) {
        value.refuse(error.what());
    }
}

void check_sign(const Value& value, double number, Sign sign) {
    if (sign == Sign::positive && number <= 0) {
        value.refuse(fmt::format("{} is not positive; give a value above zero", number));
    }
    if (sign == Sign::not_negative && number < 0)
        value.refuse(fmt::format("{} is negative; give zero or more", number));
}

/// Whether a program gave the list as one array with this many dimensions.
bool is_array(const CaseNode& node, std::size_t dimensions) { return node.array.shape.size() == dimensions; }

std::span<const double> finite_values(CaseNode& node) {
    const std::span<const double> values = node.array.values;
    const auto bad = std::find_if(values.begin(), values.end(), [](double value) { return !std::isfinite(value); });
    if (bad == values.end()) return values;
    const std::size_t item = static_cast<std::size_t>(bad - values.begin()) / (values.size() / node.size());
    Value(node).refuse(fmt::format("found {} at index {}; give finite numbers", *bad, item));
}

}  // namespace

Location Value::location() const { return node_->location(); }
std::string Value::name() const { return node_->name(); }

void Value::refuse(const std::string& cause_and_remedy) const {
    throw InputError(location(), name() + ": " + cause_and_remedy);
}

bool Value::is_text() const { return node_->kind == CaseNode::Kind::text; }
bool Value::is_boolean() const { return node_->kind == CaseNode::Kind::boolean; }
bool Value::is_list() const { return node_->kind == CaseNode::Kind::list; }
bool Value::is_table() const { return node_->kind == CaseNode::Kind::table; }

double Value::number(Quantity quantity, Sign sign) const {
    double result = node_->number;
    if (is_text()) {
        result = parsed_at(*this, [&] { return parse_quantity(node_->text, quantity); });
    } else if (node_->kind != CaseNode::Kind::number || !std::isfinite(result)) {
        refuse_kind(*node_, describe(quantity));
    }
    check_sign(*this, result, sign);
    return result;
}

std::complex<double> Value::complex(Quantity quantity) const {
    if (is_list()) refuse_kind(*node_, "a complex number as text, such as \"4 - 0.4j\"");
    return is_text() ? parsed_at(*this, [&] { return parse_complex(node_->text, quantity); }) : number(quantity);
}

int Value::integer(int least, int most) const {
    const std::optional<double> found = is_text() ? parse_number(trim(node_->text)) : node_->number;
    const bool numeric = found && (is_text() || node_->kind == CaseNode::Kind::number);
    if (numeric && *found == std::floor(*found) && *found >= least && *found <= most) return static_cast<int>(*found);
    refuse_kind(*node_, fmt::format("a whole number from {} to {}", least, most));
}

bool Value::boolean() const {
    if (is_text()) return word({"false", "true"}) == 1;
    if (!is_boolean()) refuse_kind(*node_, "true or false");
    return node_->number != 0;
}

std::string Value::text() const {
    if (!is_text() && node_->text.empty()) refuse_kind(*node_, "text in quotes");
    return node_->text;
}

double Value::unit(Quantity quantity) const {
    const std::string symbol = text();
    return parsed_at(*this, [&] { return parse_unit(trim(symbol), quantity).to_base(1); });
}

std::filesystem::path Value::path() const {
    std::string written = text();
    if (written.empty()) refuse("the path is empty; name a file");
    std::filesystem::path as_written = node_->origin->folder / written;
    std::replace(written.begin(), written.end(), '\\', '/');
    std::error_code unreadable;
    for (const std::filesystem::path& candidate : {as_written, node_->origin->folder / written}) {
        if (std::filesystem::exists(candidate, unreadable)) return candidate;
    }
    if (!node_->origin->has_lines) return as_written;  // the reader will report a missing file
    refuse(fmt::format("there is no file {}; check the path and its letter case (it is relative to the case file)",
                       as_written.string()));
}

std::vector<double> Value::sweep(Quantity quantity, Sign sign) const {
    std::vector<double> values;
    if (is_array(*node_, 1) && node_->size() > 0) {
        parsed_at(*this, [&] { check_sweep_length(static_cast<double>(node_->size())); });
        values = numbers(quantity);
    } else if (is_list()) {
        for (const Value& item : items()) {
            if (item.is_list()) item.refuse("a sweep cannot hold a list in a list; remove the inner brackets");
            const std::vector<double> part = item.sweep(quantity, sign);
            parsed_at(*this, [&] { check_sweep_length(static_cast<double>(values.size() + part.size())); });
            values.insert(values.end(), part.begin(), part.end());
        }
        if (values.empty()) refuse("the list is empty; give at least one value");
    } else if (is_table()) {
        const double from = table()["from"].number(quantity);
        const double to = table()["to"].number(quantity);
        const int count = table()["count"].integer(1);
        values = parsed_at(*this, [&] { return even_sweep(from, to, count); });
    } else if (is_text()) {
        values = parsed_at(*this, [&] { return parse_sweep(node_->text, quantity); });
    } else {
        values = {number(quantity)};
    }
    for (const double value : values) check_sign(*this, value, sign);
    return values;
}

std::vector<double> Value::numbers(Quantity quantity, std::size_t count, Sign sign) const {
    if (count > 0 && (!is_list() || node_->size() != count)) {
        refuse_kind(*node_, fmt::format("a list of {} in brackets, each {}", count, describe(quantity)));
    }
    std::vector<double> values;
    if (is_array(*node_, 1)) {
        const std::span<const double> given = finite_values(*node_);
        for (const double value : given) check_sign(*this, value, sign);
        return {given.begin(), given.end()};
    }
    for (const Value& item : items()) values.push_back(item.number(quantity, sign));
    return values;
}

Vec3 Value::vec3(Quantity quantity, Sign sign) const {
    const std::vector<double> parts = numbers(quantity, 3, sign);
    return {parts[0], parts[1], parts[2]};
}

std::vector<Vec3> Value::points() const {
    std::vector<Vec3> result;
    if (node_->array.shape.size() > 1) {
        if (!is_array(*node_, 2) || node_->array.shape.back() != 3) refuse_kind(*node_, "points, of shape (n, 3)");
        const std::span<const double> given = finite_values(*node_);
        result.reserve(node_->size());
        for (std::size_t i = 0; i < given.size(); i += 3) result.push_back({given[i], given[i + 1], given[i + 2]});
        return result;
    }
    for (const Value& item : items()) {
        if (!item.is_list()) refuse("its items are not points; write [[x, y, z], ...], with two brackets even for one");
        result.push_back(item.vec3(Quantity::length));
    }
    return result;
}

bool Value::has_rows() const {
    if (node_->array.shape.size() > 1) return true;
    return is_list() && !node_->children.empty() && Value(*node_->children.front()).is_list();
}

NumberRows Value::rows(const std::vector<Quantity>& columns) const {
    if (!has_rows() || node_->array.shape.size() > 2 || (is_array(*node_, 2) && node_->array.values.empty()))
        refuse_kind(*node_, "rows of numbers, as in [[0, 1, 2], ...]");
    if (is_array(*node_, 2)) {
        const std::span<const double> given = finite_values(*node_);
        return {{given.begin(), given.end()}, node_->array.shape.back()};
    }
    NumberRows result{.width = node_->children.front()->size()};
    for (const Value& row : items()) {
        const std::vector<Value> cells = row.items();
        if (cells.size() != result.width)
            row.refuse(
                fmt::format("it has {} numbers and the first row {}; make them alike", cells.size(), result.width));
        for (std::size_t i = 0; i < cells.size(); ++i)
            result.values.push_back(cells[i].number(columns[std::min(i, columns.size() - 1)]));
    }
    return result;
}

std::vector<Value> Value::items_or_self() const { return is_list() ? items() : std::vector{*this}; }

std::vector<Value> Value::items() const {
    if (!is_list()) refuse_kind(*node_, "a list in brackets");
    node_->unpack();
    std::vector<Value> result;
    for (const auto& item : node_->children) {
        item->read = true;
        result.emplace_back(*item);
    }
    return result;
}

Section Value::table() const {
    if (!is_table()) refuse_kind(*node_, fmt::format("a table, headed [{}]", name()));
    return Section(*node_);
}

std::size_t Value::word(const std::vector<std::string>& words) const {
    for (std::size_t i = 0; i < words.size(); ++i) {
        if (equal_ignoring_case(trim(node_->text), words[i])) return i;
    }
    const std::optional<std::string> nearest = nearest_word(node_->text, words);
    refuse_kind(*node_, list_words(words) + (nearest ? fmt::format(" (did you mean \"{}\"?)", *nearest) : ""));
}

}  // namespace fieldsweep::io
