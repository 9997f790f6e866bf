#pragma once

#include <odelith/core/error.hpp>
#include <odelith/methods/sparse/components.hpp>
#include <odelith/methods/sparse/minimum_degree.hpp>
#include <odelith/methods/sparse/structure.hpp>

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace odelith::detail {

/// A flow graph, as `small_graph.hpp` describes, of any size. Its copies share their plan.
class LargeFlowGraph {
  public:
    template <class T>
    using Values = std::vector<T>;

    template <class T>
    void set_zeros(Values<T>& values) const {
        values.assign(plan_->steps.upper.rows.size() + plan_->steps.lower.rows.size(), T(0));
    }

    [[nodiscard]] std::size_t slot(std::size_t to, std::size_t from) const {
        const std::size_t place = place_of(plan_->links, to, from);
        return place == no_index ? place : plan_->slots[place];
    }

    void add_link(std::size_t to, std::size_t from) {
        added_.emplace_back(sparse_index(from), sparse_index(to));
    }

    [[nodiscard]] bool is_stale() const { return !plan_ || !added_.empty(); }

    /// The factors may take as much memory as a dense matrix of `matrix_rows`.
    [[gnu::noinline]] Failure update(std::size_t size, std::size_t matrix_rows) {
        const std::size_t rows = std::min(matrix_rows, std::size_t{30'000});
        Pattern links = all_links(size);
        auto order = minimum_degree_order(links, rows * rows);
        SparseStructure found = structure_of(std::move(links), std::move(order), rows * rows);
        if (!found.elimination) {
            return fail(ErrorCode::limit_reached,
                        "the flows join so many compartments that a Patankar step needs more "
                        "memory than a dense matrix of {} rows, which is the limit",
                        rows)
                .with_remedy({"Limits::matrix_rows",
                              "Take an explicit method, or raise Limits::matrix_rows"});
        }
        IndexList components = strong_components(found.pattern);
        IndexList slots = slots_of(found.pattern, *found.elimination);
        plan_ = std::make_shared<const Plan>(Plan{std::move(found.pattern),
                                                  *std::move(found.elimination),
                                                  std::move(components), std::move(slots)});
        return {};
    }

    [[nodiscard]] bool in_one_cycle(std::size_t a, std::size_t b) const {
        return plan_->components[a] == plan_->components[b];
    }

    [[nodiscard]] std::size_t compartment(std::size_t step) const {
        return plan_->steps.columns[step];
    }

    template <class Visit>
    void for_each_earlier(std::size_t j, const Visit& visit) const {
        for_each_in(plan_->steps.upper, 0, j, visit);
    }

    template <class Visit>
    void for_each_later(std::size_t j, const Visit& visit) const {
        for_each_in(plan_->steps.lower, plan_->steps.upper.rows.size(), j, visit);
    }

  private:
    struct Plan {
        Pattern links; ///< With the diagonal.
        Elimination steps;
        IndexList components;
        IndexList slots; ///< Of each link: the entries of the upper factor, then of the lower.
    };

    static std::size_t place_of(const Pattern& pattern, std::size_t i, std::size_t j) {
        const std::span<const SparseIndex> rows = pattern.column(j);
        const auto found = std::lower_bound(rows.begin(), rows.end(), sparse_index(i));
        return found != rows.end() && *found == i
                   ? pattern.begin(j) + static_cast<std::size_t>(found - rows.begin())
                   : no_index;
    }

    static IndexList slots_of(const Pattern& links, const Elimination& steps) {
        IndexList slots;
        slots.reserve(links.rows.size());
        for (std::size_t j = 0; j < links.row_count; ++j) {
            const std::size_t column = steps.step_of_row[j];
            for (const SparseIndex i : links.column(j)) {
                const std::size_t row = steps.step_of_row[i];
                slots.push_back(sparse_index(
                    row <= column ? place_of(steps.upper, row, column)
                                  : steps.upper.rows.size() + place_of(steps.lower, row, column)));
            }
        }
        return slots;
    }

    Pattern all_links(std::size_t size) {
        auto added = std::exchange(added_, {});
        std::sort(added.begin(), added.end());
        added.erase(std::unique(added.begin(), added.end()), added.end());
        Pattern fresh{.row_count = size};
        auto next = added.begin();
        for (std::size_t j = 0; j < size; ++j) {
            for (; next != added.end() && next->first == j; ++next) {
                fresh.rows.push_back(next->second);
            }
            end_column(fresh);
        }
        return plan_ ? united(plan_->links, fresh) : united(diagonal_pattern(size), fresh);
    }

    template <class Visit>
    void for_each_in(const Pattern& factor, std::size_t first_slot, std::size_t j,
                     const Visit& visit) const {
        const std::size_t step = plan_->steps.step_of_row[j];
        for (std::size_t e = factor.begin(step), end = factor.end(step); e < end; ++e) {
            visit(compartment(factor.rows[e]), first_slot + e);
        }
    }

    std::shared_ptr<const Plan> plan_;
    std::vector<std::pair<SparseIndex, SparseIndex>> added_; ///< From, and to.
};

} // namespace odelith::detail
