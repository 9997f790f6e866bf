#include <odelith/mpi.hpp>

// Only linked, to show that the installed package finds MPI.
int main() {
    MPI_Init(nullptr, nullptr);
    const odelith::Ranks ranks;
    return MPI_Finalize();
}
