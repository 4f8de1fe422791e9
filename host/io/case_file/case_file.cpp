#include "host/io/case_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/case_file/node.hpp"
#include "host/io/strings.hpp"
#include "host/io/text.hpp"

namespace fieldsweep::io {
namespace {

/// The child of `node` that `step` names. It is made if need be.
CaseNode& step_into(CaseNode& node, std::string_view step, const std::shared_ptr<const CaseOrigin>& origin) {
    const auto refuse = [&](const std::string& why) { throw InputError(Location{origin->name}, why); };
    const auto made = [&](std::string_view key) -> CaseNode& {
        CaseNode& child = node.add(key);
        child.origin = origin;
        return child;
    };
    node.unpack();
    const std::optional<std::int64_t> index = parse_integer(step);
    const std::size_t size = node.children.size();
    if (step.empty()) refuse("the key has an empty part; write table.key=value");
    if (node.kind == CaseNode::Kind::table && index && size == 0 && node.parent != nullptr) {
        node.kind = CaseNode::Kind::list;
    }
    if (node.kind == CaseNode::Kind::table) {
        if (index == 0) return node;  // a plain [table] counts as a list of one
        CaseNode* child = node.child(step);
        return child != nullptr ? *child : made(step);
    }
    if (node.kind != CaseNode::Kind::list) refuse(fmt::format("{} is a single value; set it as a whole", node.name()));
    if (!index && size == 1) return step_into(*node.children[0], step, origin);
    if (!index || *index < 0 || static_cast<std::size_t>(*index) > size) {
        refuse(
            fmt::format("{0} is a list of {1}; name one of them by its index from 0, as in {0}.0", node.name(), size));
    }
    return static_cast<std::size_t>(*index) == size ? made({}) : *node.children[*index];
}

/// The node at `key`, emptied and ready for its new value.
CaseNode& cleared_node(CaseNode& root, std::string_view key, const std::string& origin_name) {
    const auto origin = std::make_shared<const CaseOrigin>(CaseOrigin{.name = origin_name});
    std::string dotted(key);  // surface[0].edge is surface.0.edge
    std::replace(dotted.begin(), dotted.end(), '[', '.');
    std::erase(dotted, ']');
    const std::vector<std::string_view> steps = split(dotted, '.');
    if (steps.size() > limits::nesting)
        throw InputError(Location{origin_name}, "the key has too many parts; shorten it");

    CaseNode* node = &root;
    for (const std::string_view step : steps) node = &step_into(*node, step, origin);
    if (node == &root) throw InputError(Location{origin_name}, "no key is named; write table.key=value");
    node->children.clear();
    node->text.clear();
    node->array = {};
    node->already_read.reset();
    node->origin = origin;
    return *node;
}

/// False if `value` is not TOML.
bool assign_toml(CaseNode& node, std::string_view value) {
    CaseNode document{.origin = node.origin};
    try {
        parse_toml(fmt::format("value = {}", value), document);
    } catch (const InputError&) {
        return false;
    }
    if (document.children.size() != 1) return false;
    CaseNode& parsed = *document.children[0];
    node.kind = parsed.kind;
    node.number = parsed.number;
    const bool bare = parsed.kind == CaseNode::Kind::number || parsed.kind == CaseNode::Kind::boolean;
    node.text = bare ? std::string(value) : parsed.text;
    node.children = std::move(parsed.children);
    for (const auto& child : node.children) child->parent = &node;
    return true;
}

/// The items of "0,45,90" or "[1GHz, 2GHz]". Without brackets, "1,5GHz" may be one number, and is no list.
std::vector<std::string_view> bare_list(std::string_view value) {
    if (value.starts_with('[') && value.ends_with(']')) return split(value.substr(1, value.size() - 2), ',');
    std::vector<std::string_view> items = split(value, ',');
    const auto is_numeric = [](std::string_view item) { return item.find_first_of("+-.0123456789") == 0; };
    const auto has_unit = [](std::string_view item) { return !item.empty() && !is_digit(item.back()); };
    const bool alike = has_unit(items.front()) == has_unit(items.back());
    if (items.size() == 1 || !alike || !std::all_of(items.begin(), items.end(), is_numeric)) items.clear();
    return items;
}

std::string advice_on_unknown(const CaseNode& table, const CaseNode& unknown) {
    if (table.was_asked_for(unknown.key)) return "it has no meaning beside the other keys here, so remove it";
    if (const auto nearest = nearest_word(unknown.key, table.asked))
        return fmt::format("did you mean \"{}\"?", *nearest);
    if (table.asked.empty()) return "remove it";
    return fmt::format("the keys here are {}", list_words(table.asked, "and"));
}

void refuse_unread(const CaseNode& node) {
    for (const auto& child : node.children) {
        if (child->ignored && !child->read) continue;
        if (child->takes_keywords && child->is_empty_table()) continue;
        if (!child->read && node.kind == CaseNode::Kind::table) {
            throw InputError(child->location(), fmt::format("unknown key {}; {}", excerpt(child->name()),
                                                            advice_on_unknown(node, *child)));
        }
        refuse_unread(*child);
    }
}

}  // namespace

CaseFile::CaseFile() : root_(std::make_shared<CaseNode>()) { root_->origin = std::make_shared<const CaseOrigin>(); }

CaseFile::CaseFile(const std::filesystem::path& path) : CaseFile(load_bytes(path, limits::case_file_bytes), path) {}

CaseFile::CaseFile(std::string bytes, const std::filesystem::path& path) : CaseFile() {
    root_->origin = std::make_shared<const CaseOrigin>(CaseOrigin{path.string(), path.parent_path(), true});
    parse_toml(decode_text(std::move(bytes)), *root_);
}

CaseFile::CaseFile(const GivenCase& given) : CaseFile() {
    root_->origin = std::make_shared<const CaseOrigin>(CaseOrigin{.name = given.name});
    for (const auto& [key, value] : given.keys) root_->add(key).assign(value);
    for (const std::string& key : given.keyword_tables) {
        CaseNode* table = root_->child(key);
        if (table == nullptr) table = &root_->add(key);
        table->takes_keywords = true;
    }
}

void CaseFile::set(std::string_view key, std::string_view value, const std::string& origin) {
    value = trim(value);
    CaseNode& node = cleared_node(*root_, key, origin);
    if (assign_toml(node, value)) return;

    const std::vector<std::string_view> items = bare_list(value);
    node.kind = items.empty() ? CaseNode::Kind::text : CaseNode::Kind::list;
    node.text = items.empty() ? value : "";
    for (const std::string_view item : items) {
        CaseNode& child = node.add({});
        child.kind = CaseNode::Kind::text;
        child.text = item;
    }
}

void CaseFile::set_text(std::string_view key, std::string_view text, const std::string& origin) {
    CaseNode& node = cleared_node(*root_, key, origin);
    node.kind = CaseNode::Kind::text;
    node.text = text;
}

void CaseFile::set_value(std::string_view key, const GivenValue& value, const std::string& origin) {
    cleared_node(*root_, key, origin).assign(value);
}

void CaseFile::refuse_unknown_keys() const { refuse_unread(*root_); }

}  // namespace fieldsweep::io
