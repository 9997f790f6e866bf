#pragma once

#include <odelith/core/error.hpp>
#include <odelith/ensemble/network.hpp>

#include <mpi.h>

#include <algorithm>
#include <cstddef>
#include <vector>

namespace odelith {

/// Spreads a sweep over the ranks of an MPI communicator. All of them make the same call, and all
/// get the whole answer. Only the calling thread uses MPI.
class Ranks {
  public:
    static constexpr detail::OptionKind kind = detail::OptionKind::ranks;

    Ranks() : Ranks(MPI_COMM_WORLD) {}

    explicit Ranks(MPI_Comm communicator) {
        using Record = detail::Network::Record;
        if (!is_running() || communicator == MPI_COMM_NULL) {
            detail::raise(ErrorCode::invalid_input,
                          "Ranks needs a communicator, between MPI_Init and MPI_Finalize");
        }
        int joins_two_groups = 0;
        check(MPI_Comm_test_inter(communicator, &joins_two_groups));
        if (joins_two_groups != 0) {
            detail::raise(ErrorCode::invalid_input,
                          "Ranks cannot use an intercommunicator; join its two groups with "
                          "MPI_Intercomm_merge");
        }
        int thread_level = 0;
        check(MPI_Query_thread(&thread_level));
        network_.allows_threads = thread_level != MPI_THREAD_SINGLE;
        int own = 0;
        int count = 0;
        check(MPI_Comm_rank(communicator, &own));
        check(MPI_Comm_size(communicator, &count));
        network_.rank = static_cast<std::size_t>(own);
        network_.ranks = static_cast<std::size_t>(count);
        network_.gather = [communicator, size = network_.ranks](const Record& note) {
            if (!is_running()) {
                detail::raise(ErrorCode::invalid_input,
                              "a sweep cannot use Ranks after MPI_Finalize");
            }
            std::vector<Record> all(size);
            check(MPI_Allgather(note.data(), sizeof(Record), MPI_BYTE, all.data(), sizeof(Record),
                                MPI_BYTE, communicator));
            return all;
        };
        network_.broadcast = [communicator](std::vector<char>& bytes, std::size_t from) {
            constexpr std::size_t piece = 1U << 30; // MPI counts in int
            for (std::size_t sent = 0; sent < bytes.size(); sent += piece) {
                check(MPI_Bcast(&bytes[sent],
                                static_cast<int>(std::min(piece, bytes.size() - sent)), MPI_BYTE,
                                static_cast<int>(from), communicator));
            }
        };
    }

  private:
    friend detail::Network network_of(const Ranks& ranks) { return ranks.network_; }

    static bool is_running() {
        int started = 0;
        int ended = 0;
        MPI_Initialized(&started);
        MPI_Finalized(&ended);
        return started != 0 && ended == 0;
    }

    static void check(int status) {
        if (status != MPI_SUCCESS) {
            detail::raise(ErrorCode::io, "MPI failed with the error code {}", status);
        }
    }

    detail::Network network_;
};

} // namespace odelith
