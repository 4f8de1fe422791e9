#pragma once

#include <cstddef>
#include <cstring>
#include <span>
#include <stdexcept>
#include <type_traits>
#include <vector>

namespace fieldsweep::runtime {

/// Plain values on their way between ranks, which take them in the order in which they were put.
class Message {
public:
    std::vector<std::byte> bytes;

    Message() = default;
    explicit Message(std::vector<std::byte> content) : bytes(std::move(content)) {}

    template <class T>
    Message& put(const T& value) {
        return append(std::span(&value, 1));
    }

    template <class Range>
    Message& put_all(const Range& values) {
        return put(values.size()).append(std::span<const typename Range::value_type>(values));
    }

    template <class T>
    [[nodiscard]] T take() {
        T value;
        extract(std::span(&value, 1));
        return value;
    }

    template <class T>
    [[nodiscard]] std::vector<T> take_all() {
        std::vector<T> values(take<std::size_t>());
        extract(std::span(values));
        return values;
    }

private:
    template <class T>
    Message& append(std::span<const T> values) {
        static_assert(std::is_trivially_copyable_v<T>);
        const std::size_t start = bytes.size();
        bytes.resize(start + values.size_bytes());
        if (!values.empty()) std::memcpy(&bytes[start], values.data(), values.size_bytes());
        return *this;
    }

    template <class T>
    void extract(std::span<T> values) {
        if (values.size_bytes() > bytes.size() - taken_) throw std::logic_error("the ranks run different programs");
        if (!values.empty()) std::memcpy(static_cast<void*>(values.data()), &bytes[taken_], values.size_bytes());
        taken_ += values.size_bytes();
    }

    std::size_t taken_ = 0;
};

}  // namespace fieldsweep::runtime
