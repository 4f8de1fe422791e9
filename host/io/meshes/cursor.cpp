#include "host/io/meshes/cursor.hpp"

#include <fmt/core.h>

#include "host/io/strings.hpp"

namespace fieldsweep::io {

std::string Cursor::annotate(std::size_t offset, const std::string& message) const {
    if (offset >= binary_from_) return Location{name_}.annotate(fmt::format("at byte {}, {}", offset, message));
    std::size_t line = 1;
    for (std::size_t i = 0; i < offset; ++i) {
        if (bytes_[i] == '\n' || (bytes_[i] == '\r' && !bytes_.substr(i).starts_with("\r\n"))) ++line;
    }
    return Location{name_, line}.annotate(message);
}

void Cursor::refuse_found(std::string_view found, std::string_view wanted) const {
    refuse(fmt::format("found {} in place of {}; correct it or export the mesh again",
                       found.empty() ? "nothing" : excerpt(found), wanted));
}

void Cursor::refuse_end(std::string_view wanted) const {
    refuse(fmt::format("the file ends where {} should follow, so it is truncated; copy or export it again", wanted));
}

std::string_view Cursor::line() {
    std::size_t end = mark_ = position_;
    while (end < bytes_.size() && bytes_[end] != '\n' && bytes_[end] != '\r') ++end;
    position_ = std::min(bytes_.size(), end + (bytes_.substr(end).starts_with("\r\n") ? 2 : 1));
    return bytes_.substr(mark_, end - mark_);
}

std::string_view Cursor::word() {
    std::string_view text = rest();
    const std::string_view found = take_word(text);
    position_ = bytes_.size() - text.size();
    if (!found.empty()) mark_ = position_ - found.size();
    return found;
}

std::string_view Cursor::required_word(std::string_view wanted) {
    const std::string_view found = word();
    if (found.empty()) refuse_end(wanted);
    return found;
}

void Cursor::expect(std::string_view keyword) {
    const std::string_view found = word();
    if (equal_ignoring_case(found, keyword)) return;
    if (at_end()) refuse_end(excerpt(keyword));
    refuse_found(found, excerpt(keyword));
}

double Cursor::to_number(std::string_view text) const {
    if (const std::optional<double> value = parse_number(text)) return *value;
    std::string with_point(text);
    std::replace(with_point.begin(), with_point.end(), ',', '.');
    const std::optional<double> value = parse_number(with_point);
    if (!value) refuse_found(text, "a finite number");
    return *value;
}

std::int64_t Cursor::to_integer(std::string_view text) const {
    const std::optional<std::int64_t> value = parse_integer(text);
    if (!value) refuse_found(text, "a whole number");
    return *value;
}

std::size_t Cursor::plausible(std::int64_t count, std::size_t bytes_each, std::string_view things) const {
    if (count >= 0 && static_cast<std::size_t>(count) <= rest().size() / bytes_each) return count;
    refuse(
        fmt::format("the file claims {} {}, but its remaining {} bytes cannot hold them, so it is truncated or "
                    "damaged; copy or export it again",
                    count, things, rest().size()));
}

void Cursor::begin_binary(std::endian order) {
    binary_from_ = position_;
    order_ = order;
}

}  // namespace fieldsweep::io
