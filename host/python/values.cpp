#include "host/python/values.hpp"

#include <fmt/core.h>

#include "fieldsweep/error.hpp"
#include "host/common/format.hpp"
#include "host/runtime/machine.hpp"

namespace fieldsweep::python {

std::string to_text(nb::handle text) {
    PyObject* encoded = PyUnicode_AsEncodedString(text.ptr(), "utf-8", "surrogateescape");
    if (encoded == nullptr) throw nb::python_error();
    const auto bytes = nb::steal<nb::bytes>(encoded);
    return {bytes.c_str(), bytes.size()};
}

nb::str to_str(std::string_view text) {
    PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
    if (decoded == nullptr) throw nb::python_error();
    return nb::steal<nb::str>(decoded);
}

std::string described(nb::handle value) { return to_text(nb::module_::import_("reprlib").attr("repr")(value)); }

io::GivenValue to_given(nb::handle value) {
    if (nb::isinstance<nb::float_>(value)) return {nb::cast<double>(value)};
    if (nb::isinstance<nb::bool_>(value)) return {nb::cast<bool>(value)};
    if (nb::isinstance<nb::str>(value)) return {to_text(value)};
    if (nb::isinstance<nb::dict>(value)) return {to_given_table(value)};
    if (nb::isinstance<io::AlreadyRead>(value)) return {nb::cast<const io::AlreadyRead&>(value)};
    if (nb::isinstance<nb::tuple>(value)) {
        io::GivenValue::List list;
        list.reserve(nb::len(value));
        for (const nb::handle item : value) list.push_back(to_given(item));
        return {std::move(list)};
    }
    const auto array = nb::cast<Contiguous<double>>(value, false);
    return {io::GivenArray{{array.data(), array.size()}, {array.shape_ptr(), array.shape_ptr() + array.ndim()}}};
}

io::GivenValue::Table to_given_table(nb::handle dict) {
    io::GivenValue::Table table;
    table.reserve(nb::len(dict));
    for (const auto [key, value] : nb::borrow<nb::dict>(dict)) table.push_back({to_text(key), to_given(value)});
    return table;
}

io::GivenCase to_given_case(nb::handle given) {
    io::GivenCase result{to_text(given.attr("name")), to_given_table(given.attr("keys"))};
    for (const nb::handle key : nb::tuple(given.attr("keyword_tables"))) result.keyword_tables.push_back(to_text(key));
    return result;
}

void require_memory(double bytes, std::string_view what, std::string_view remedy) {
    constexpr double surely_free = 1e8;
    if (bytes < surely_free || bytes < static_cast<double>(runtime::available_memory())) return;
    throw InputError(fmt::format("{} would take {} of memory, which is more than is free; {}", what,
                                 format_quantity(bytes, "B"), remedy));
}

}  // namespace fieldsweep::python
