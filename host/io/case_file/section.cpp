#include <fmt/core.h>

#include <algorithm>

#include "host/io/case_file.hpp"
#include "host/io/case_file/node.hpp"
#include "host/io/strings.hpp"

namespace fieldsweep::io {
namespace {

/// Moves `key` from the top level into `table`, unless that has one already.
void take_keyword(CaseNode& table, std::string_view key) {
    CaseNode& root = *table.parent;
    if (!root.was_asked_for(key)) root.asked.emplace_back(key);
    const auto found = std::ranges::find_if(root.children, [&](const auto& node) { return node->key == key; });
    if (found == root.children.end() || (*found)->takes_keywords || table.child(key) != nullptr) return;
    table.children.emplace_back(std::move(*found))->parent = &table;
    root.children.erase(found);
}

CaseNode* ask_for(CaseNode& table, std::string_view key) {
    if (!table.was_asked_for(key)) table.asked.emplace_back(key);
    if (table.takes_keywords) take_keyword(table, key);
    return table.child(key);
}

/// An unread key may be valid and read later, so it is called a misspelling only if it is very like the missing one.
bool is_slip_for(const CaseNode& unread, const std::string& wanted) {
    const std::size_t slips = wanted.size() >= 7 ? 2 : wanted.size() >= 3 ? 1 : 0;
    return edit_distance(unread.key, wanted) <= slips;
}

void refuse_misspelling(const CaseNode& table) {
    for (auto wanted = table.asked.rbegin(); wanted != table.asked.rend(); ++wanted) {
        if (table.child(*wanted) != nullptr) continue;
        for (const auto& node : table.children) {
            if (table.was_asked_for(node->key) || !is_slip_for(*node, *wanted)) continue;
            throw InputError(node->location(),
                             fmt::format("unknown key {}; did you mean \"{}\"?", excerpt(node->name()), *wanted));
        }
    }
}

/// An unread key that is only somewhat like the missing one is mentioned as a hint.
std::string likely_substitute(const CaseNode& table, const std::string& missing) {
    for (const auto& node : (table.takes_keywords ? *table.parent : table).children) {
        if (table.was_asked_for(node->key) || node->takes_keywords || !nearest_word(node->key, {missing})) continue;
        return fmt::format(", or rename {} if that was meant for it", excerpt(node->key));
    }
    return {};
}

}  // namespace

Location Section::location() const { return node_->location(); }

Location Section::location(std::string_view key) const {
    const CaseNode* found = node_->child(key);
    return found != nullptr ? found->location() : location();
}

void Section::refuse(const std::string& cause_and_remedy) const {
    for (const CaseNode* table = node_; table != nullptr; table = table->parent) refuse_misspelling(*table);
    throw InputError(location(), (node_->parent == nullptr ? "" : node_->name() + ": ") + cause_and_remedy);
}

std::vector<std::string> Section::keys() const {
    std::vector<std::string> keys;
    keys.reserve(node_->children.size());
    for (const auto& child : node_->children) keys.push_back(child->key);
    return keys;
}

bool Section::has(std::string_view key) const { return ask_for(*node_, key) != nullptr; }

void Section::ignore(const std::vector<std::string>& keys) const {
    for (const std::string& key : keys) {
        if (CaseNode* found = ask_for(*node_, key)) found->ignored = true;
    }
}

Value Section::operator[](std::string_view key) const {
    if (const std::optional<Value> value = find(key)) return *value;
    for (const CaseNode* table = node_; table != nullptr; table = table->parent) refuse_misspelling(*table);
    throw InputError(location(), fmt::format("{} is missing; add it{}", node_->name_of(key),
                                             likely_substitute(*node_, std::string(key))));
}

std::optional<Value> Section::find(std::string_view key) const {
    CaseNode* found = ask_for(*node_, key);
    if (found == nullptr) return {};
    found->read = true;
    return Value(*found);
}

double Section::number_or(std::string_view key, Quantity quantity, double otherwise, Sign sign) const {
    const std::optional<Value> value = find(key);
    return value ? value->number(quantity, sign) : otherwise;
}

int Section::integer_or(std::string_view key, int otherwise, int least, int most) const {
    const std::optional<Value> value = find(key);
    return value ? value->integer(least, most) : otherwise;
}

bool Section::boolean_or(std::string_view key, bool otherwise) const {
    const std::optional<Value> value = find(key);
    return value ? value->boolean() : otherwise;
}

std::vector<double> Section::sweep_or(std::string_view key, Quantity quantity, std::vector<double> otherwise,
                                      Sign sign) const {
    const std::optional<Value> value = find(key);
    return value ? value->sweep(quantity, sign) : std::move(otherwise);
}

const std::any& Section::already_read() const { return node_->already_read; }

Placement Section::placement() const {
    Placement result;
    if (const std::optional<Value> position = find("position")) result.position = position->vec3(Quantity::length);
    if (const std::optional<Value> rotation = find("rotation")) result.rotation = rotation->vec3(Quantity::angle);
    return result;
}

Section Section::table(std::string_view key) const {
    if (has(key)) return (*this)[key].table();
    refuse(fmt::format("the table [{}] is missing; add it{}", node_->name_of(key),
                       likely_substitute(*node_, std::string(key))));
}

Section Section::table_or_empty(std::string_view key) const {
    if (has(key)) return table(key);
    CaseNode& empty = *node_->stand_ins.emplace_back(node_->make_child(key));
    return Section(empty);
}

std::vector<Section> Section::tables(std::string_view key) const {
    const std::optional<Value> value = find(key);
    if (!value) return {};
    if (!value->is_list()) return {value->table()};
    std::vector<Section> sections;
    for (const Value& item : value->items()) sections.push_back(item.table());
    return sections;
}

}  // namespace fieldsweep::io
