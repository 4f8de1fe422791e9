#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "fieldsweep/error.hpp"
#include "fieldsweep/vec3.hpp"

namespace fieldsweep::io {

/// A place in a mesh file, which may mix text and binary data. Whatever is missing or malformed throws InputError with
/// the line or, in binary data, the byte. Lines are counted only then.
class Cursor {
public:
    Cursor(std::string_view bytes, std::string name) : bytes_(bytes), name_(std::move(name)) {}

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] std::string_view rest() const { return bytes_.substr(position_); }
    [[nodiscard]] bool at_end() const { return position_ == bytes_.size(); }

    /// The offset of what was read last.
    [[nodiscard]] std::size_t mark() const { return mark_; }
    [[nodiscard]] std::string annotate(std::size_t offset, const std::string& message) const;

    [[noreturn]] void refuse(const std::string& why) const { throw InputError(annotate(mark_, why)); }
    [[noreturn]] void refuse_found(std::string_view found, std::string_view wanted) const;
    [[noreturn]] void refuse_end(std::string_view wanted) const;

    /// The rest of the line, without its end.
    std::string_view line();

    /// The next word, on any line. It is empty at the end of the file.
    std::string_view word();

    /// Reads `keyword`, in any letter case.
    void expect(std::string_view keyword);

    double number() { return to_number(required_word("a number")); }
    std::int64_t integer() { return to_integer(required_word("a whole number")); }
    Vec3 point() { return {number(), number(), number()}; }

    /// For words that were cut from a line. A decimal comma is understood.
    [[nodiscard]] double to_number(std::string_view text) const;
    [[nodiscard]] std::int64_t to_integer(std::string_view text) const;

    /// `count`, once the rest of the file is seen to have room for so many `things` of at least `bytes_each`.
    [[nodiscard]] std::size_t plausible(std::int64_t count, std::size_t bytes_each, std::string_view things) const;

    /// From here on, places are given as bytes.
    void begin_binary(std::endian order);

    std::string_view take(std::size_t count) {
        if (count > bytes_.size() - position_) refuse_end("more data");
        mark_ = position_;
        position_ += count;
        return {bytes_.data() + mark_, count};
    }

    template <class T>
    T binary() {
        std::array<char, sizeof(T)> raw{};
        std::memcpy(raw.data(), take(sizeof(T)).data(), sizeof(T));
        if (order_ != std::endian::native) std::reverse(raw.begin(), raw.end());
        return std::bit_cast<T>(raw);
    }

private:
    std::string_view required_word(std::string_view wanted);

    std::string_view bytes_;
    std::string name_;
    std::size_t position_ = 0;
    std::size_t mark_ = 0;
    std::size_t binary_from_ = std::string_view::npos;
    std::endian order_ = std::endian::native;
};

}  // namespace fieldsweep::io
