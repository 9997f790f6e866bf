// Reading a table needs no model, so with odelith::compiled its code comes from the library.
#include <odelith/io.hpp>

#include <vector>

int main() {
    const auto data = odelith::parse_observations("day,cases\n1,3\n2,5\n");
    return data.values == std::vector<double>{3, 5} ? 0 : 1;
}
