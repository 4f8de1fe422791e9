#include "host/commands/session.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/io/strings.hpp"
#include "host/io/text.hpp"
#include "kernels/cpu/dispatch.hpp"

namespace fieldsweep::commands {

Session::Session(const CommandRequest& request, std::vector<io::TableFormat> formats, const Execution& execution,
                 const Embedding* embedding)
    : request_(request), embedding_(embedding), execution_(execution), formats_(std::move(formats)) {
    execution_.on_warning = [this, &execution](const std::string& text) {
        warnings_.push_back(text);
        execution.warn(text);
    };

    for (const std::filesystem::path& output : outputs()) static_cast<void>(io::format_of(output, formats_));
    if (!request_.report_file.empty()) io::check_writable(request_.report_file);

    report_.set("format_version", 1);
    report_.set("version", FIELDSWEEP_VERSION);
    report_.set("command", request.command);
    report_.set("device", "cpu");
    report_.set("threads", runtime::thread_count(execution_));
    report_.set("simd", cpu::instruction_set_name(cpu::usable_instruction_set(execution_.instruction_set)));
}

std::optional<std::string> Session::option(const std::string& name) const {
    const auto found = request_.options.find(name);
    if (found == request_.options.end()) return {};
    return found->second;
}

const Embedding& Session::embedding() const {
    static const Embedding none;
    return embedding_ != nullptr ? *embedding_ : none;
}

bool Session::may_draw() const {
    const auto is_picture = [](const auto& path) { return io::is_one_of(io::extension_of(path), ".svg .png"); };
    return embedding_ != nullptr || std::any_of(outputs().begin(), outputs().end(), is_picture);
}

io::CaseFile Session::read_case() const {
    if (const auto& given = embedding().given_case) return io::CaseFile(*given);
    if (!request_.text) return io::CaseFile(input());
    return {*request_.text, input().empty() ? "case" : input()};
}

io::CaseFile& Session::adopt_case(io::CaseFile file) {
    for (const std::string_view assignment : request_.overrides) {
        const std::size_t equals = assignment.find('=');
        if (equals == std::string_view::npos) {
            throw InputError(fmt::format("--set: {} has no value; write table.key=value", io::excerpt(assignment)));
        }
        file.set(assignment.substr(0, equals), assignment.substr(equals + 1), "--set");
    }
    for (const auto& [key, value] : embedding().overrides) {
        if (const auto* text = std::get_if<std::string>(&value.held)) {
            file.set(key, *text, "set");
        } else {
            file.set_value(key, value, "set");
        }
    }
    return case_.emplace(std::move(file));
}

io::TableWriter& Session::open_table(io::TableLayout layout) {
    if (case_) case_->refuse_unknown_keys();
    table_.emplace(std::move(layout), outputs(), formats_, runtime::thread_count(execution_));
    table_->print_with([this](std::string_view text) { print(text); });
    if (request_.keep_table) table_->keep_in(result_.table);
    if (embedding().on_table) embedding().on_table(table_->layout());
    table_->copy_to(embedding().on_rows);
    return *table_;
}

void Session::print(std::string_view text) {
    if (request_.on_text) return request_.on_text(text);
    result_.text += text;
}

CommandResult Session::finish() {
    if (table_) {
        table_->finish();
        report_.set("rows", table_->rows_written());
    }
    report_.set("warnings", warnings_);
    report_.set("peak_memory_bytes", runtime::peak_memory());
    report_.set("seconds.total", stopwatch_.seconds());
    result_.report = report_.to_json();
    if (!request_.report_file.empty()) {
        io::OutputFile file(request_.report_file);
        file.write(result_.report);
        file.commit();
    }
    return std::move(result_);
}

const io::TableLayout* Session::retire() {
    case_.reset();
    execution_ = {.device = execution_.device,
                  .gpu = execution_.gpu,
                  .threads = execution_.threads,
                  .instruction_set = execution_.instruction_set};
    return table_ ? &table_->layout() : nullptr;
}

}  // namespace fieldsweep::commands
