#include "host/cli/session.hpp"

#include <fmt/core.h>

#include "host/cli/command.hpp"
#include "host/cli/frame/console.hpp"
#include "host/io/strings.hpp"
#include "kernels/cpu/dispatch.hpp"

namespace fieldsweep::cli {
namespace {

void choose_device(const std::string& written, Execution& execution) {
    const std::string name = io::lower(written);
    if (name == "auto") return;
    execution.device = name == "cpu" ? Device::cpu : Device::gpu;
    if (name == "cpu" || name == "gpu") return;
    const auto index = name.starts_with("gpu:") ? io::parse_integer(name.substr(4)) : std::nullopt;
    if (!index || *index < 0 || *index > std::numeric_limits<int>::max()) {
        throw InputError(fmt::format("--device: {} is no device; use auto, cpu, gpu or gpu:N", io::excerpt(written)));
    }
    execution.gpu = static_cast<int>(*index);
}

InstructionSet widest_instruction_set(const std::string& written) {
    const std::string name = io::lower(written);
    if (name == "auto" || name == "avx512") return InstructionSet::avx512;
    if (name == "avx2") return InstructionSet::avx2;
    if (name == "sse2" || name == "baseline") return InstructionSet::baseline;
    throw InputError(
        fmt::format("--simd: {} is no instruction set; use auto, avx512, avx2 or sse2", io::excerpt(written)));
}

}  // namespace

Session::Session(const Command& command, Arguments arguments, Console& console)
    : arguments_(std::move(arguments)), console_(console), formats_(io::standard_formats()) {
    choose_device(arguments_.device, execution_);
    execution_.threads = arguments_.threads;
    execution_.instruction_set = widest_instruction_set(arguments_.simd);
    execution_.on_progress = [&console](double fraction) { console.progress(fraction); };
    execution_.on_warning = [&console](const std::string& text) { console.warn(text); };
    execution_.on_note = [&console](const std::string& text) { console.note(text); };

    formats_.insert(formats_.end(), command.formats.begin(), command.formats.end());
    for (const std::filesystem::path& output : outputs()) static_cast<void>(io::format_of(output, formats_));
    if (!arguments_.report.empty()) io::check_writable(arguments_.report);

    report_.set("format_version", 1);
    report_.set("version", FIELDSWEEP_VERSION);
    report_.set("command", command.name);
    report_.set("device", "cpu");
    report_.set("threads", runtime::thread_count(execution_));
    report_.set("simd", cpu::instruction_set_name(cpu::usable_instruction_set(execution_.instruction_set)));
}

std::optional<std::string> Session::option(const std::string& name) const {
    const auto found = arguments_.own.find(name);
    if (found == arguments_.own.end()) return {};
    return found->second;
}

std::vector<std::filesystem::path> Session::outputs() const {
    return {arguments_.outputs.begin(), arguments_.outputs.end()};
}

io::CaseFile& Session::load_case() { return adopt_case(io::CaseFile(input())); }

io::CaseFile& Session::adopt_case(io::CaseFile file) {
    for (const std::string_view assignment : arguments_.overrides) {
        const std::size_t equals = assignment.find('=');
        if (equals == std::string_view::npos) {
            throw InputError(fmt::format("--set: {} has no value; write table.key=value", io::excerpt(assignment)));
        }
        file.set(assignment.substr(0, equals), assignment.substr(equals + 1), "--set");
    }
    return case_.emplace(std::move(file));
}

io::TableWriter& Session::open_table(io::TableLayout layout) {
    if (case_) case_->refuse_unknown_keys();
    table_.emplace(std::move(layout), outputs(), formats_, runtime::thread_count(execution_));
    table_->before_printing([this] { console_.clear_progress(); });
    return *table_;
}

void Session::print(std::string_view text) {
    console_.clear_progress();
    io::OutputFile output;
    output.write(text);
    output.commit();
}

void Session::finish() {
    if (table_) {
        table_->finish();
        report_.set("rows", table_->rows_written());
    }
    if (!arguments_.report.empty()) {
        report_.set("warnings", console_.warnings());
        report_.set("peak_memory_bytes", runtime::peak_memory());
        report_.set("seconds.total", stopwatch_.seconds());
        io::OutputFile file(arguments_.report);
        file.write(report_.to_json());
        file.commit();
    }
    if (!summary_.empty()) console_.note(fmt::format("{}, {}", summary_, format_duration(stopwatch_.seconds())));
}

}  // namespace fieldsweep::cli
