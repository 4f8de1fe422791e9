#pragma once

namespace fieldsweep::emulator {

/// In place of dlopen and dlsym: they find the emulator's cuSOLVER and cuBLAS.
void* open_library(const char* name, int flags);
void* find_symbol(void* library, const char* name);

}  // namespace fieldsweep::emulator
