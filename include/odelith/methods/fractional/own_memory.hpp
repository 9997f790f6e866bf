#pragma once

#include <odelith/core/error.hpp>
#include <odelith/methods/fractional/history.hpp>

#include <cstddef>
#include <utility>

namespace odelith::detail {

/// The memory of a user's history, which may forget. A compartment of order 1 is ordinary, as a
/// count of cases is, and must lose nothing. Its kernel is constant, so it is summed here.
template <class Memory, class T, std::size_t N>
class OwnMemory {
  public:
    OwnMemory(Memory memory, const Vector<T, N>& orders)
        : memory_(std::move(memory)), orders_(orders), totals_(zero_sums<T, N>(orders.size())) {}

    PastIntegral<T, N> operator()(const PastStep<T, N>& step, const T& ahead) {
        PastIntegral<T, N> sums = memory_(step, ahead);
        if (sums.level.size() != orders_.size() || sums.ramp.size() != orders_.size()) {
            raise(ErrorCode::invalid_input,
                  "the history returned an integral of {} and {} values, but the model has {}",
                  sums.level.size(), sums.ramp.size(), orders_.size());
        }
        for (std::size_t i = 0; i < orders_.size(); ++i) {
            if (orders_[i] == 1) {
                totals_.level[i] += step.length * step.left[i];
                totals_.ramp[i] += step.length * (step.right[i] - step.left[i]) / 2;
                sums.level[i] = totals_.level[i];
                sums.ramp[i] = totals_.ramp[i];
            }
        }
        return sums;
    }

  private:
    Memory memory_;
    Vector<T, N> orders_;
    PastIntegral<T, N> totals_;
};

/// The library's own memories say whether they store every step, and forget nothing.
template <class History, class T, std::size_t N>
auto start_memory(const History& history, const FractionalKernel<T, N>& kernel) {
    using Memory = decltype(history.start(kernel));
    if constexpr (requires { Memory::stores_every_step; }) {
        return history.start(kernel);
    } else {
        return OwnMemory<Memory, T, N>(history.start(kernel), kernel.orders());
    }
}

} // namespace odelith::detail
