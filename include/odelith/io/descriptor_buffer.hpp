#pragma once

#include <odelith/platform/descriptors.hpp>

#include <cstddef>
#include <cstdio>
#include <iostream>
#include <streambuf>
#include <system_error>
#include <vector>

namespace odelith::detail {

/// Writes to an open descriptor, after all that the program has printed so far.
class DescriptorBuffer : public std::streambuf {
  public:
    explicit DescriptorBuffer(int descriptor) : descriptor_(descriptor) { rewind(); }

    [[nodiscard]] const std::error_code& error() const { return error_; }

  protected:
    int sync() override {
        if (!error_ && pptr() != pbase()) {
            // Any of them may lead to the same file, as after 2>&1.
            std::cout.flush();
            std::clog.flush();
            static_cast<void>(std::fflush(stderr));
            // Flushing all streams would wait for a thread that is reading from one.
            static_cast<void>(std::fflush(descriptor_ <= 2 ? stdout : nullptr));
            error_ = write_to_descriptor(descriptor_,
                                         {pbase(), static_cast<std::size_t>(pptr() - pbase())});
        }
        rewind();
        return error_ ? -1 : 0;
    }

    int_type overflow(int_type letter) override {
        if (sync() != 0) {
            return traits_type::eof();
        }
        return letter == traits_type::eof() ? traits_type::not_eof(letter)
                                            : sputc(traits_type::to_char_type(letter));
    }

  private:
    void rewind() { setp(bytes_.data(), bytes_.data() + bytes_.size()); }

    int descriptor_;
    std::vector<char> bytes_ = std::vector<char>(8192);
    std::error_code error_;
};

} // namespace odelith::detail
