#include "fieldsweep/error.hpp"
#include "host/cli/run.hpp"
#include "host/mpi/mpi_cluster.hpp"

int main(int argc, char** argv) {
    using namespace fieldsweep;
    mpi::MpiCluster cluster;
    if (cluster.size() > 1) runtime::current_cluster() = &cluster;
    if (cluster.rank() == 0) {
        const int status = cli::run(argc, argv);
        cluster.dismiss();
        return status;
    }

    cluster.await_request();
    cluster.fall_silent();
    const int status = cli::run(argc, argv);
    // The command came back without serving, so it has failed here, as when a file is missing on this machine.
    cluster.serve([&](const runtime::Message&) -> runtime::Message {
        if (status == 2) throw InputError(cluster.last_words());
        throw std::runtime_error(cluster.last_words());
    });
}
