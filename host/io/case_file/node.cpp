#include "host/io/case_file/node.hpp"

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

std::unique_ptr<CaseNode> CaseNode::make_child(std::string_view child_key) {
    auto node = std::make_unique<CaseNode>();
    node->key = child_key;
    node->parent = this;
    node->origin = origin;
    node->line = line;
    return node;
}

}  // namespace fieldsweep::io
