#pragma once

#include <odelith/core/error.hpp>
#include <odelith/ensemble/float_environment.hpp>
#include <odelith/ensemble/message.hpp>
#include <odelith/ensemble/network.hpp>
#include <odelith/ensemble/options.hpp>

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>

namespace odelith::detail {

/// The members from `first` up to `last`.
struct IndexRange {
    std::size_t first = 0;
    std::size_t last = 0;

    [[nodiscard]] std::size_t size() const { return last - first; }
};

inline Failure cancelled_after(std::size_t done, std::size_t members) {
    return fail(ErrorCode::cancelled, "the sweep was cancelled after {} of its {} members", done,
                members);
}

/// Deals the blocks of a sweep to threads and ranks, a round at a time. Blocks are begun in order
/// and always finished, so what is done is the first so many members, and of several exceptions the
/// same one wins whatever the number of threads.
class Scheduler {
  public:
    Scheduler(std::size_t members, std::size_t block, Threads threads, Network network,
              Progress progress, Cancellation cancellation)
        : members_(members), block_(block), network_(std::move(network)),
          progress_(std::move(progress)), cancellation_(std::move(cancellation)) {
        std::size_t most_threads = 1;
        for (const auto& [count, size, wanted] :
             network_.gather({members, block, static_cast<std::uint64_t>(threads.count())})) {
            if (count != members || size != block) {
                raise(ErrorCode::invalid_input,
                      "the ranks of a sweep must all make the same call, in the same build, but "
                      "one has {} "
                      "members in blocks of {} and another {} in blocks of {}",
                      members, block, count, size);
            }
            if (wanted < 1 || wanted > thread_limit) {
                raise(ErrorCode::invalid_input, "Threads is {}, but it must lie in [1, {}]",
                      static_cast<std::ptrdiff_t>(wanted), thread_limit);
            }
            most_threads = std::max<std::size_t>(most_threads, wanted);
        }
        check_thread_level(threads);
        workers_ = std::min(static_cast<std::size_t>(threads.count()), (members / block) + 1);
        round_ = block * network_.ranks * most_threads * (block < 32 ? 64 : 8);
    }

    [[nodiscard]] std::size_t members() const { return members_; }
    [[nodiscard]] std::size_t workers() const { return workers_; }
    [[nodiscard]] bool single_rank() const { return network_.ranks == 1; }
    [[nodiscard]] std::size_t done() const { return done_; }
    [[nodiscard]] bool running() const { return !cancelled_ && done_ < members_; }

    /// Throws on every rank unless all have the same fingerprint of `what`.
    void require_same(std::uint64_t fingerprint, const char* what) const {
        const auto records = network_.gather({fingerprint});
        for (std::size_t rank = 1; rank < records.size(); ++rank) {
            if (records[rank] != records[0]) {
                raise(ErrorCode::invalid_input,
                      "the ranks of a sweep must all make the same call, but ranks 0 and {} differ "
                      "in their {}",
                      rank, what);
            }
        }
    }

    /// Has the ranks compare the members of each round before they pass on its results.
    void compare_members(std::function<std::uint64_t(IndexRange)> fingerprint) {
        fingerprint_ = std::move(fingerprint);
    }

    /// The next members: all that are left, unless results or news must be passed on in between.
    [[nodiscard]] IndexRange next_round(bool streaming) const {
        return {done_, streaming || !single_rank() ? std::min(done_ + round_, members_) : members_};
    }

    /// Calls `work(worker, block)` for this rank's blocks, and returns what all ranks have done.
    IndexRange run(const IndexRange& round,
                   const std::function<void(std::size_t, const IndexRange&)>& work) {
        std::atomic<std::size_t> next = round.first + (network_.rank * block_);
        const auto serve = [&](std::size_t worker) {
            std::size_t first = next;
            capture_exception(first, [&] {
                for (report(0);
                     !stopped_ && (first = next.fetch_add(network_.ranks * block_)) < round.last;) {
                    const IndexRange block{first, std::min(first + block_, round.last)};
                    work(worker, block);
                    report(block.size());
                }
            });
        };
        const auto workers = static_cast<int>(workers_);
        const std::fenv_t environment = float_environment();
#if defined(_OPENMP)
#pragma omp parallel for num_threads(workers) schedule(static, 1) if (workers > 1)
#endif
        for (int worker = 0; worker < workers; ++worker) {
            if (worker == 0) { // the calling thread
                serve(0);
            } else {
                const ScopedFloatEnvironment like_the_caller(environment);
                serve(static_cast<std::size_t>(worker));
            }
        }
        done_ = synchronise(std::min<std::size_t>(next, round.last));
        if (fingerprint_) {
            std::uint64_t own = 0;
            capture_exception(round.first, [&] { own = fingerprint_({round.first, done_}); });
            require_same(own, "problems");
        }
        if (!single_rank() && progress_.report) {
            capture_exception(done_, [&] { progress_.report(done_, members_); });
        }
        return {round.first, done_};
    }

    /// Calls `visit(member)` for those that a rank has solved.
    template <class Visit>
    void for_members_of(std::size_t rank, const IndexRange& round, Visit visit) const {
        for (std::size_t first = round.first + (rank * block_); first < round.last;
             first += network_.ranks * block_) {
            for (std::size_t member = first; member < std::min(first + block_, round.last);
                 ++member) {
                visit(member);
            }
        }
    }

    /// Each rank writes a message in `put(rank, message)`, and reads the others' in `take`.
    template <class Put, class Take>
    void share(Put put, Take take) {
        Message own;
        put(network_.rank, own);
        network_.share(std::move(own), take);
    }

    /// Holds an exception back until the ranks next meet, so that none is left waiting.
    template <class Call>
    void capture_exception([[maybe_unused]] const std::size_t& position, Call call) {
#if defined(__cpp_exceptions)
        try {
            call();
        } catch (...) {
            const std::scoped_lock lock(mutex_);
            stopped_ = true;
            if (!exception_ || position < exception_position_) {
                exception_ = std::current_exception();
                exception_position_ = position;
            }
        }
#else
        call();
#endif
    }

    void finish() { synchronise(done_); }

    [[nodiscard]] Failure cancellation() const {
        return done_ == members_ ? Failure() : cancelled_after(done_, members_);
    }

  private:
    void check_thread_level(Threads threads) const {
        const bool forbidden =
            Threads::available && threads.count() > 1 && !network_.allows_threads;
        const auto records = network_.gather({forbidden ? 1U : 0U});
        for (std::size_t rank = 0; rank < records.size(); ++rank) {
            if (records[rank][0] != 0) {
                raise(ErrorCode::invalid_input,
                      "rank {} asks for Threads, but its MPI was started with MPI_THREAD_SINGLE; "
                      "call MPI_Init_thread with MPI_THREAD_FUNNELED",
                      rank);
            }
        }
    }

    void report(std::size_t finished) {
        if (progress_.report || cancellation_.wanted) {
            const std::scoped_lock lock(mutex_);
            if (finished > 0 && single_rank() && progress_.report) {
                progress_.report(reported_ += finished, members_);
            }
            if (!stopped_ && cancellation_.wanted && cancellation_.wanted()) {
                stopped_ = true;
            }
        }
    }

    /// The ranks agree on how far they have come, and all throw if one has an exception.
    std::size_t synchronise(std::size_t reached) {
        bool thrown = false;
        for (const auto& [done, stopped, threw] :
             network_.gather({reached, stopped_ ? 1U : 0U, exception_ ? 1U : 0U})) {
            reached = std::min<std::size_t>(reached, done);
            cancelled_ = cancelled_ || stopped != 0;
            thrown = thrown || threw != 0;
        }
        if (thrown) {
            throw_everywhere();
        }
        return reached;
    }

    void throw_everywhere() {
#if defined(__cpp_exceptions)
        Failure remote;
        share([&](std::size_t /*rank*/,
                  Message& message) { message.put_all(exception_ ? describe(exception_) : ""); },
              [&](std::size_t rank, Message& message) {
                  if (const auto text = message.take_all<std::string>(); !remote && !text.empty()) {
                      remote = fail(ErrorCode::other_rank, "rank {} threw {}", rank, text);
                  }
              });
        if (exception_) {
            std::rethrow_exception(exception_);
        }
        remote.raise_if_any();
#endif
    }

#if defined(__cpp_exceptions)
    static std::string describe(const std::exception_ptr& exception) {
        try {
            std::rethrow_exception(exception);
        } catch (const std::exception& known) {
            return std::string("an exception: ") + known.what();
        } catch (...) {
            return "an exception";
        }
    }
#endif

    std::size_t members_;
    std::size_t block_;
    Network network_;
    Progress progress_;
    Cancellation cancellation_;
    std::function<std::uint64_t(IndexRange)> fingerprint_;
    std::size_t workers_ = 1;
    std::size_t round_ = 0;
    std::size_t done_ = 0;
    std::size_t reported_ = 0;
    std::mutex mutex_;
    std::exception_ptr exception_;
    std::size_t exception_position_ = 0;
    std::atomic<bool> stopped_ = false;
    bool cancelled_ = false;
};

} // namespace odelith::detail
