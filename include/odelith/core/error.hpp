#pragma once

#include <odelith/core/remedy.hpp>
#include <odelith/core/text.hpp>

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace odelith {

enum class ErrorCode : std::uint8_t {
    invalid_input,  ///< A start, parameter, span, step or order that cannot be used.
    invalid_time,   ///< A requested time is out of order, or outside what can be answered.
    limit_reached,  ///< More steps or samples than `Limits` allows.
    non_finite,     ///< The solution or its slope became NaN or infinite.
    stiff,          ///< An explicit method failed on a problem that looks stiff.
    unknown_name,   ///< No field has that name.
    io,             ///< A file or stream could not be read or written.
    step_too_small, ///< No step that is allowed, or that time can resolve, meets the tolerance.
    negative,       ///< A compartment fell below 0, though `non_negative` was asked for.
    not_converged,  ///< An iteration found no equilibrium, or no solution of its equations.
    singular,       ///< A matrix that had to be inverted cannot be.
    unsupported,    ///< What was asked has no meaning for this model.
    cancelled,      ///< A sweep was cancelled before it came to this.
    other_rank,     ///< Another rank of a sweep met an exception.
    no_gnuplot,     ///< A picture was asked for, but gnuplot cannot be run.
};

namespace detail {
class Failure;
} // namespace detail

class Error : public std::runtime_error {
  public:
    Error(ErrorCode code, const std::string& message) : std::runtime_error(message), code_(code) {}

    /// `what()` is then the cause followed by the remedy.
    Error(ErrorCode code, const std::string& cause, const Remedy& remedy)
        : Error(code, cause, remedy.option.c_str(), remedy.text) {}

    [[nodiscard]] ErrorCode code() const noexcept { return code_; }
    [[nodiscard]] std::string cause() const { return std::string(what()).substr(0, cause_length_); }
    [[nodiscard]] Remedy remedy() const {
        const std::string_view message = what();
        return {
            option_.what(),
            std::string(cause_length_ < message.size() ? message.substr(cause_length_ + 2) : "")};
    }

  private:
    friend detail::Failure;

    Error(ErrorCode code, std::string_view cause, const char* option, std::string_view remedy)
        : std::runtime_error(detail::with_remedy(cause, remedy)), code_(code), option_(option),
          cause_length_(cause.size()) {}

    ErrorCode code_;
    std::runtime_error option_{""}; ///< A string that is copied without throwing.
    std::size_t cause_length_ = std::string::npos;
};

namespace detail {

/// The only way that an error leaves the library other than in a result.
[[noreturn]] inline void raise(const Error& error) {
#if defined(__cpp_exceptions)
    throw error; // NOLINT(misc-throw-by-value-catch-by-reference)
#else
    static_cast<void>(std::fprintf(stderr, "odelith: %s\n", error.what()));
    std::abort();
#endif
}

/// An `Error` or nothing. Unlike `std::optional<Error>` it is a literal type, so code that can
/// fail still runs in constant expressions; it touches the heap only when there is an error.
class [[nodiscard]] Failure {
  public:
    constexpr Failure() = default;
    explicit Failure(const Error& error) : error_(new Error(error)) {}
    constexpr Failure(const Failure& other) : error_(other ? new Error(*other.error_) : nullptr) {}
    constexpr Failure(Failure&& other) noexcept : error_(std::exchange(other.error_, nullptr)) {}
    constexpr Failure& operator=(const Failure& other) { return *this = Failure(other); }
    constexpr Failure& operator=(Failure&& other) noexcept {
        std::swap(error_, other.error_);
        return *this;
    }
    constexpr ~Failure() {
        if (error_ != nullptr) {
            destroy(error_);
        }
    }

    constexpr explicit operator bool() const { return error_ != nullptr; }

    [[nodiscard]] const Error& error() const {
        if (error_ == nullptr) {
            raise(Error(ErrorCode::invalid_input, "there is no error to read: check ok() first"));
        }
        return *error_;
    }

    [[nodiscard]] constexpr Failure with_remedy(const RemedyText& remedy) const {
        return error_ != nullptr ? add_remedy(*error_, remedy) : Failure();
    }

    constexpr void raise_if_any() const {
        if (error_ != nullptr) {
            raise(*error_);
        }
    }

  private:
    [[gnu::cold, gnu::noinline]] static Failure add_remedy(const Error& error,
                                                           const RemedyText& remedy) {
        return Failure(Error(error.code(), error.what(), remedy.option, remedy.text));
    }

    [[gnu::cold, gnu::noinline]] static void destroy(const Error* error) { delete error; }

    Error* error_ = nullptr;
};

[[noreturn]] inline void raise(const Failure& failure) { raise(failure.error()); }

[[gnu::cold, gnu::noinline]] inline Failure failure_of(ErrorCode code, const char* message,
                                                       std::initializer_list<Argument> values) {
    return Failure(Error(code, fill_in(message, values)));
}

template <class... Values>
[[gnu::cold, gnu::noinline]] Failure fail(ErrorCode code, const char* message,
                                          const Values&... values) {
    return failure_of(code, message, {detail::argument(values)...});
}

/// The same error, after some words that say where it arose.
template <class... Values>
[[gnu::cold, gnu::noinline]] Failure in_context(const Error& error, const char* words,
                                                const Values&... values) {
    return Failure(Error(error.code(), text_of(words, values...) + error.cause(), error.remedy()));
}

template <class... Values>
[[noreturn, gnu::cold, gnu::noinline]] void raise(ErrorCode code, const char* message,
                                                  const Values&... values) {
    raise(fail(code, message, values...));
}

template <class T>
constexpr double to_double(const T& value) {
    return static_cast<double>(value);
}

} // namespace detail
} // namespace odelith
