#pragma once

#include <odelith/core/remedy.hpp>
#include <odelith/core/text.hpp>

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace odelith {

enum class WarningCode : std::uint8_t {
    unstable_step,   ///< A fixed step lies outside the method's stability region.
    negative,        ///< Numerical error, not the model, took a compartment below 0.
    jump,            ///< `rhs` jumps at a place that is no stop.
    below_tolerance, ///< A compartment grows from a size at which it had no correct digits.
    sensitive,       ///< The model multiplies errors so much that no tolerance tried was enough.
    action_without_effect, ///< An action took an argument by value, and changed nothing.
    span_without_end,      ///< A span was given one number only, so it ends at 0.
    assumed_reading,       ///< A table can be read in several ways, and one was taken.
    unclear_period,        ///< As incidence, a row may not cover the time that it was counted over.
    repeated_times,        ///< Rows share a time, and a column tells them apart.
    beyond_series,         ///< A fit runs past the end of a table that forces its model.
    collinear,          ///< Two estimates are so correlated that the data fix only a mix of them.
    conditional_errors, ///< Standard errors take a value that has none as known.
    overdispersed,      ///< Counts scatter more than their likelihood allows.
    at_prior_bound,     ///< Draws pile up against a bound of their prior.
    inconsistent_start, ///< A value that was given had to be changed to meet the algebraic
                        ///< equations.
    initial_jump,       ///< A Caputo-Fabrizio or Atangana-Baleanu solution jumps at its start.
    too_stiff,          ///< The rates of a compartment differ by more than the scalar's digits.
};

/// A reason to doubt a run that did not fail.
struct Warning {
    WarningCode code{};
    std::string message;
    Remedy remedy{}; ///< The end of `message`.

    [[nodiscard]] std::string cause() const {
        return std::string(detail::without_remedy(message, remedy));
    }

    friend bool operator==(const Warning&, const Warning&) = default;
};

namespace detail {

/// The first warning of each code. Like `Failure` it is a literal type, and touches the heap only
/// when there is something to say.
class Warnings {
  public:
    constexpr Warnings() = default;
    constexpr Warnings(const Warnings& other)
        : list_(other.list_ != nullptr ? copy_of(*other.list_) : nullptr) {}
    constexpr Warnings(Warnings&& other) noexcept : list_(std::exchange(other.list_, nullptr)) {}
    constexpr Warnings& operator=(const Warnings& other) { return *this = Warnings(other); }
    constexpr Warnings& operator=(Warnings&& other) noexcept {
        std::swap(list_, other.list_);
        return *this;
    }
    constexpr ~Warnings() {
        if (list_ != nullptr) {
            destroy(list_);
        }
    }

    [[nodiscard]] constexpr bool empty() const { return list_ == nullptr; }

    [[nodiscard]] const std::vector<Warning>& list() const {
        static const std::vector<Warning> none;
        return list_ != nullptr ? *list_ : none;
    }

    [[nodiscard]] bool has(WarningCode code) const {
        bool found = false;
        for (const Warning& warning : list()) {
            found = found || warning.code == code;
        }
        return found;
    }

    template <class... Values>
    [[gnu::cold, gnu::noinline]] void add(WarningCode code, const char* message,
                                          const Values&... values) {
        add(code, RemedyText{}, message, values...);
    }

    template <class... Values>
    [[gnu::cold, gnu::noinline]] void add(WarningCode code, const RemedyText& remedy,
                                          const char* cause, const Values&... values) {
        if (!has(code)) {
            append(code, fill_in(cause, {detail::argument(values)...}), remedy);
        }
    }

  private:
    [[gnu::cold, gnu::noinline]] void append(WarningCode code, const std::string& cause,
                                             const RemedyText& remedy) {
        list_ = list_ != nullptr ? list_ : new std::vector<Warning>();
        list_->push_back({code, with_remedy(cause, remedy.text), {remedy.option, remedy.text}});
    }

    [[gnu::cold, gnu::noinline]] static std::vector<Warning>*
    copy_of(const std::vector<Warning>& list) {
        return new std::vector<Warning>(list);
    }

    [[gnu::cold, gnu::noinline]] static void destroy(const std::vector<Warning>* list) {
        delete list;
    }

    std::vector<Warning>* list_ = nullptr;
};

} // namespace detail
} // namespace odelith
