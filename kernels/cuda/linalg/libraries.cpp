#include "kernels/cuda/linalg/libraries.hpp"

#include <dlfcn.h>

#include <string>
#include <string_view>

#include "fieldsweep/error.hpp"

namespace fieldsweep::gpu {
namespace {

/// cuSOLVER depends on cuBLAS, so one handle finds the functions of both.
void* open_cusolver() {
    const std::string name = "libcusolver.so." + std::to_string(CUSOLVER_VER_MAJOR);
    std::string cause = "no such file";
    for (const char* folder : {"", FIELDSWEEP_CUDA_LIBRARY_DIR "/", "/usr/local/cuda/lib64/"}) {
        if (void* handle = dlopen((folder + name).c_str(), RTLD_NOW | RTLD_LOCAL)) return handle;
        // A library that is there but lacks another says more than the folders in which it is not.
        const char* error = dlerror();
        if (error != nullptr && !std::string_view(error).starts_with(folder + name + ": cannot open")) cause = error;
    }
    throw DeviceError("cannot open " + name + " (" + cause +
                      "); install cuSOLVER and cuBLAS from the CUDA Toolkit, or add their folder to LD_LIBRARY_PATH; "
                      "for the Python package, pip install 'fieldsweep[cuda]' brings them");
}

void* find_function(void* handle, const char* name) {
    if (void* function = dlsym(handle, name)) return function;
    throw DeviceError(std::string("the installed cuSOLVER and cuBLAS lack ") + name + "; update the CUDA Toolkit");
}

Libraries open_libraries() {
    void* handle = open_cusolver();
    Libraries found{};
// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are names
#define FIELDSWEEP_FIND(member, symbol) \
    found.member = reinterpret_cast<decltype(&symbol)>(find_function(handle, #symbol));
    FIELDSWEEP_LIBRARY_FUNCTIONS(FIELDSWEEP_FIND)
#undef FIELDSWEEP_FIND
    // NOLINTEND(bugprone-macro-parentheses)
    return found;
}

}  // namespace

const Libraries& libraries() {
    static const Libraries opened = open_libraries();
    return opened;
}

}  // namespace fieldsweep::gpu
