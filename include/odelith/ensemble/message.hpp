#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/warning.hpp>
#include <odelith/solve/result.hpp>
#include <odelith/solve/solution.hpp>

#include <cstddef>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace odelith::detail {

/// Values on their way to other ranks of the same program, taken out in the order they were put in.
class Message {
  public:
    std::vector<char> bytes;

    template <class Value>
    void put(const Value& value) {
        put_bytes(&value, 1);
    }

    template <class Range>
    void put_all(const Range& values) {
        put(values.size());
        put_bytes(values.data(), values.size());
    }

    template <class Value>
    Value take() {
        Value value{};
        take_bytes(&value, 1);
        return value;
    }

    template <class Range>
    Range take_all() {
        Range values;
        values.resize(take<std::size_t>());
        take_bytes(values.data(), values.size());
        return values;
    }

    /// A `Sample` or an `Occurrence`. The sizes of its state are not sent.
    template <class Record>
    void put_record(const Record& record) {
        if constexpr (requires { record.event; }) {
            put(record.event);
        }
        put(record.t);
        const auto flat = flatten(record.x);
        put_bytes(std::to_address(flat.begin()), flat.size());
    }

    template <class Record, class State>
    Record take_record(const State& like) {
        Record record{.x = like};
        if constexpr (requires { record.event; }) {
            take_bytes(&record.event, 1);
        }
        take_bytes(&record.t, 1);
        set_each(record.x, [&](std::size_t /*i*/) { return take<ScalarOf<State>>(); });
        return record;
    }

    template <class Range>
    void put_records(const Range& records) {
        put(records.size());
        for (const auto& record : records) {
            put_record(record);
        }
    }

    template <class Record, class State>
    std::vector<Record> take_records(const State& like) {
        std::vector<Record> records(take<std::size_t>());
        for (Record& record : records) {
            record = take_record<Record>(like);
        }
        return records;
    }

    void put_error(const Error* error) {
        put(error != nullptr);
        if (error != nullptr) {
            put(error->code());
            put_all(error->cause());
            put_remedy(error->remedy());
        }
    }

    Failure take_error() {
        if (!take<bool>()) {
            return {};
        }
        const auto code = take<ErrorCode>();
        const auto cause = take_all<std::string>();
        return Failure(Error(code, cause, take_remedy()));
    }

    void put_warning(const Warning& warning) {
        put(warning.code);
        put_all(warning.message);
        put_remedy(warning.remedy);
    }

    Warning take_warning() { return {take<WarningCode>(), take_all<std::string>(), take_remedy()}; }

    void put_warnings(const std::vector<Warning>& warnings) {
        put(warnings.size());
        for (const Warning& warning : warnings) {
            put_warning(warning);
        }
    }

    Warnings take_warnings() {
        Warnings warnings;
        for (auto count = take<std::size_t>(); count > 0; --count) {
            const Warning warning = take_warning();
            warnings.add(warning.code, {warning.remedy.option.c_str(), warning.remedy.text.c_str()},
                         "{}", warning.cause());
        }
        return warnings;
    }

  private:
    void put_remedy(const Remedy& remedy) {
        put_all(remedy.option);
        put_all(remedy.text);
    }

    Remedy take_remedy() { return {take_all<std::string>(), take_all<std::string>()}; }

    template <class Value>
    void put_bytes(const Value* values, std::size_t count) {
        static_assert(std::is_trivially_copyable_v<Value>,
                      "odelith: Ranks sends float, double and long double states only; summarise "
                      "works for any state");
        const std::size_t end = bytes.size();
        bytes.resize(end + (count * sizeof(Value)));
        if (count > 0) {
            std::memcpy(&bytes[end], values, count * sizeof(Value));
        }
    }

    template <class Value>
    void take_bytes(Value* values, std::size_t count) {
        if (count * sizeof(Value) > bytes.size() - read_) {
            raise(ErrorCode::invalid_input, "the ranks of a sweep must all make the same call");
        }
        if (count > 0) {
            std::memcpy(values, &bytes[read_], count * sizeof(Value));
        }
        read_ += count * sizeof(Value);
    }

    std::size_t read_ = 0;
};

template <class Value>
void put_result(Message& message, const Result<Value>& result) {
    message.put_record(result.reached());
    message.put(result.statistics());
    message.put_error(result.ok() ? nullptr : &result.error());
    message.put_warnings(result.warnings());
    if constexpr (!Fields<Value>) {
        message.put_records(result.value());
        message.put_records(result.value().events());
    }
}

template <class Value, class State>
void take_result(Message& message, Result<Value>& result, const State& like) {
    const auto reached = message.take_record<Sample<State>>(like);
    const auto statistics = message.take<Statistics>();
    Failure failure = message.take_error();
    const Warnings warnings = message.take_warnings();
    if constexpr (Fields<Value>) {
        result = {reached, statistics, std::move(failure), {}, warnings};
    } else {
        result = {reached, statistics, std::move(failure),
                  Value({.samples = message.take_records<Sample<State>>(like),
                         .events = message.take_records<Occurrence<State>>(like),
                         .statistics = statistics,
                         .interpolator = {},
                         .warnings = warnings}),
                  warnings};
    }
}

} // namespace odelith::detail
