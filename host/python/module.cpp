#include <nanobind/nanobind.h>

#include <string>
#include <vector>

#include "host/cli/run.hpp"
#include "host/python/bindings.hpp"
#include "host/python/call.hpp"
#include "host/python/values.hpp"

namespace fieldsweep::python {
namespace {

/// `type` is a class in fieldsweep._messages.
void raise_as(const char* type, const std::exception& error) {
    const nb::object found = nb::module_::import_("fieldsweep._messages").attr(type);
    PyErr_SetObject(found.ptr(), to_str(error.what()).ptr());
}

void translate(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        raise_as("InputError", error);
    } catch (const DeviceError& error) {
        raise_as("DeviceError", error);
    }
}

int run_command_line(const nb::list& arguments) {
    std::vector<std::string> words{"fieldsweep"};
    for (const nb::handle argument : arguments) words.push_back(to_text(argument));
    std::vector<const char*> argv;
    argv.reserve(words.size());
    for (const std::string& word : words) argv.push_back(word.c_str());
    const nb::gil_scoped_release released;
    return cli::run(static_cast<int>(argv.size()), argv.data());
}

}  // namespace
}  // namespace fieldsweep::python

// NOLINTNEXTLINE(performance-unnecessary-value-param,readability-identifier-naming): both are the macro's
NB_MODULE(_core, module) {
    using namespace fieldsweep::python;
    nb::set_leak_warnings(false);  // a daemon thread may hold our objects to the end
    nb::register_exception_translator(translate);
    nb::module_::import_("atexit").attr("register")(nb::cpp_function(&Call::end_all));

    module.attr("version") = FIELDSWEEP_VERSION;
    module.def("main", run_command_line);
    bind_tables(module);
    bind_currents(module);
    bind_commands(module);
    bind_sources(module);
}
