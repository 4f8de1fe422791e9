#include "host/io/case_file/node.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace fieldsweep::io {

std::string CaseNode::name() const {
    if (parent == nullptr) return {};
    if (parent->kind == Kind::table) return parent->name_of(key);
    const auto& siblings = parent->children;
    if (kind == Kind::table && siblings.size() == 1) return parent->name();
    const auto self = std::find_if(siblings.begin(), siblings.end(), [&](auto& node) { return node.get() == this; });
    return parent->name_of(std::to_string(self - siblings.begin()));
}

std::string CaseNode::name_of(std::string_view child_key) const {
    return (parent == nullptr ? "" : name() + ".") + std::string(child_key);
}

CaseNode* CaseNode::child(std::string_view child_key) const {
    const auto found =
        std::find_if(children.begin(), children.end(), [&](auto& node) { return node->key == child_key; });
    return found == children.end() ? nullptr : found->get();
}

bool CaseNode::was_asked_for(std::string_view child_key) const {
    return std::find(asked.begin(), asked.end(), child_key) != asked.end();
}

void CaseNode::unpack() {
    constexpr std::size_t most_items = 1'000'000;  // each takes some 300 bytes
    if (array.shape.empty()) return;
    if (size() > most_items) {
        throw InputError(location(), fmt::format("{}: a list of {} is over the limit of {} for this key; shorten it",
                                                 name(), size(), most_items));
    }
    const GivenArray whole = std::exchange(array, {});
    const std::vector<std::size_t> inner(whole.shape.begin() + 1, whole.shape.end());
    for (std::size_t i = 0; i < whole.shape.front(); ++i) {
        const std::size_t stride = whole.values.size() / whole.shape.front();
        add({}).assign({GivenArray{whole.values.subspan(i * stride, stride), inner}});
    }
}

void CaseNode::assign(const GivenValue& value) {
    if (const auto* given = std::get_if<double>(&value.held)) {
        kind = Kind::number;
        number = *given;
    } else if (const auto* truth = std::get_if<bool>(&value.held)) {
        kind = Kind::boolean;
        number = *truth ? 1 : 0;
    } else if (const auto* words = std::get_if<std::string>(&value.held)) {
        kind = Kind::text;
        text = *words;
    } else if (const auto* block = std::get_if<GivenArray>(&value.held)) {
        if (block->shape.empty()) return assign({block->values.front()});
        kind = Kind::list;
        array = *block;
    } else if (const auto* list = std::get_if<GivenValue::List>(&value.held)) {
        kind = Kind::list;
        for (const GivenValue& item : *list) add({}).assign(item);
    } else if (const auto* table = std::get_if<GivenValue::Table>(&value.held)) {
        kind = Kind::table;
        for (const auto& [child_key, item] : *table) add(child_key).assign(item);
    } else {
        kind = Kind::table;
        already_read = std::get<AlreadyRead>(value.held).result;
    }
}

std::unique_ptr<CaseNode> CaseNode::make_child(std::string_view child_key) {
    auto node = std::make_unique<CaseNode>();
    node->key = child_key;
    node->parent = this;
    node->origin = origin;
    node->line = line;
    return node;
}

}  // namespace fieldsweep::io
