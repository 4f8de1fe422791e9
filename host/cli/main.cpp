#include "host/cli/run.hpp"

int main(int argc, char** argv) { return fieldsweep::cli::run(argc, argv); }
