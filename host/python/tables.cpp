// Saving and drawing a table whose columns Python holds.

#include "host/python/tables.hpp"

#include <nanobind/stl/array.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <tuple>

#include "host/commands/embedding.hpp"
#include "host/python/bindings.hpp"
#include "host/python/call.hpp"
#include "host/python/values.hpp"
#include "host/runtime/machine.hpp"

namespace fieldsweep::python {
namespace {

using Columns = std::vector<nb::ndarray<const double, nb::ndim<1>, nb::device::cpu>>;
using Words = std::vector<std::string>;

// A layout in plain values, for Python to read and to pickle. The functions that draw bodies and sections are left out.
using PlainColumn = std::tuple<std::string, std::string, std::string, Words, bool, bool>;
using PlainAxis = std::pair<std::string, std::size_t>;
using PlainField = std::tuple<std::array<std::string, 3>, std::array<std::string, 3>, std::string, Words>;
using PlainPicture = std::tuple<Words, std::string, std::optional<std::vector<double>>, bool, std::optional<PlainField>,
                                bool, std::optional<double>, std::string>;
using PlainLayout =
    std::tuple<std::string, std::string, std::vector<PlainColumn>, std::vector<PlainAxis>, PlainPicture>;

std::vector<PlainColumn> plain_columns(const Layout& layout) {
    std::vector<PlainColumn> columns;
    columns.reserve(layout.table->columns.size());
    for (const io::Column& c : layout.table->columns)
        columns.emplace_back(c.name, c.label, c.unit, c.words, c.rounded, c.is_copied);
    return columns;
}

std::vector<PlainAxis> plain_axes(const Layout& layout) {
    std::vector<PlainAxis> axes;
    axes.reserve(layout.table->axes.size());
    for (const io::SweepAxis& axis : layout.table->axes) axes.emplace_back(axis.column, axis.count);
    return axes;
}

PlainPicture plain_picture(const io::Picture& picture) {
    // This stops compiling when Picture gains a member, which must then be added here and in picture_from().
    const auto& [values, against, epochs, shows_direction, field, lines, target, matrix, cross_section] = picture;
    std::optional<PlainField> plain_field;
    if (field) plain_field = {field->position, field->vector, field->label, field->further};
    return {values,      against,           epochs ? std::optional(*epochs) : std::nullopt, shows_direction,
            plain_field, lines.has_value(), lines ? lines->section_phi : std::nullopt,      matrix};
}

io::Picture picture_from(const PlainPicture& plain) {
    const auto& [values, against, epochs, shows_direction, field, has_lines, section_phi, matrix] = plain;
    io::Picture picture{.values = values, .against = against, .shows_direction = shows_direction, .matrix = matrix};
    if (epochs) picture.epochs = std::make_shared<const std::vector<double>>(*epochs);
    if (field) {
        const auto& [position, vector, label, further] = *field;
        picture.field = io::FieldColumns{.position = position, .vector = vector, .label = label, .further = further};
    }
    if (has_lines) picture.lines = io::LineColumns{.section_phi = section_phi};
    return picture;
}

PlainLayout plain_layout(const Layout& layout) {
    return {layout.command, layout.table->title, plain_columns(layout), plain_axes(layout),
            plain_picture(layout.table->picture)};
}

void restore_layout(Layout& unmade, const PlainLayout& plain) {
    const auto& [command, title, columns, axes, picture] = plain;
    io::TableLayout table{.title = title, .picture = picture_from(picture)};
    for (const auto& [name, label, unit, words, rounded, is_copied] : columns)
        table.columns.push_back({name, label, unit, rounded, words, is_copied});
    for (const auto& [column, count] : axes) table.axes.push_back({column, count});
    new (&unmade) Layout{command, std::make_shared<const io::TableLayout>(std::move(table))};
}

void write_columns(const Columns& columns, io::TableWriter& writer, const Execution& execution) {
    constexpr std::size_t rows_at_a_time = 1 << 15;
    const std::size_t count = columns.at(0).size();
    const auto is_whole = [&](const auto& column) { return column.size() == count; };
    if (columns.size() != writer.layout().columns.size() || !std::all_of(columns.begin(), columns.end(), is_whole))
        throw std::logic_error("the columns do not match the table's layout");

    writer.stop_on(execution.stop);
    std::vector<double> rows;
    for (std::size_t first = 0; first < count; first += rows_at_a_time) {
        rows.clear();
        for (std::size_t row = first; row < std::min(count, first + rows_at_a_time); ++row) {
            for (const auto& column : columns) rows.push_back(column(row));
        }
        writer.write(rows);
    }
    writer.finish();
}

void save_table(const Layout& layout, const Columns& columns, nb::handle path) {
    const std::string name = to_text(path);
    if (name == "-") throw InputError("path: nothing is printed; name a file");
    Call().run([&](const Execution& execution) {
        io::TableWriter writer(*layout.table, {name}, commands::output_formats(layout.command),
                               runtime::thread_count(execution));
        write_columns(columns, writer, execution);
    });
}

nb::str draw_as_svg(const Layout& layout, const Columns& columns) {
    std::string text;
    Call().run([&](const Execution& execution) {
        // The output "-" takes the format that goes by .csv.
        std::vector<io::TableFormat> formats = commands::output_formats(layout.command);
        std::erase_if(formats, [](const io::TableFormat& format) { return format.extension != ".svg"; });
        formats.at(0).extension = ".csv";
        io::TableWriter writer(*layout.table, {"-"}, formats);
        writer.print_with([&](std::string_view part) { text += part; });
        write_columns(columns, writer, execution);
    });
    return to_str(text);
}

}  // namespace

void bind_tables(nb::module_& module) {
    nb::class_<Layout>(module, "Layout")
        .def_prop_ro("title", [](const Layout& layout) { return to_str(layout.table->title); })
        .def_prop_ro("columns", plain_columns)
        .def_prop_ro("axes", plain_axes)
        .def("save", save_table)
        .def("svg", draw_as_svg)
        .def("__getstate__", plain_layout)
        .def("__setstate__", restore_layout);
}

}  // namespace fieldsweep::python
