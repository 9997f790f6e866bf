#pragma once

#include <odelith/core/names.hpp>
#include <odelith/core/problem.hpp>
#include <odelith/core/text.hpp>
#include <odelith/io/diagram_boxes.hpp>
#include <odelith/network/flow_network.hpp>
#include <odelith/network/gather_flows.hpp>

#include <algorithm>
#include <cstddef>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

namespace odelith {

struct DiagramOptions {
    /// Draws one box for all the elements of an array or a vector.
    bool merge_elements = false;
};

namespace detail {

/// Graphviz reads both backslashes and HTML entities in a label.
inline std::string graphviz_label(std::string_view name) {
    std::string text = "label=\"";
    for (const char c : name) {
        if (c == '&' || c == '\n') {
            text += c == '&' ? "&amp;" : "\\n";
        } else {
            text += c == '"' || c == '\\' ? "\\" : "";
            text += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
        }
    }
    return text + '"';
}

/// Boxes are the nodes c0, c1 and so on, so no name of the model's is ever an identifier.
class GraphvizWriter {
  public:
    GraphvizWriter(const FlowNetwork& network, const DiagramOptions& options)
        : boxes_(diagram_boxes(network, options.merge_elements)), exits_(boxes_.all.size()) {
        for (std::size_t k = 0; k < boxes_.all.size(); ++k) {
            const DiagramBoxes::Box& box = boxes_.all[k];
            line("c{} [{}{}{}]", k, graphviz_label(box.label),
                 box.infected ? R"(, fillcolor="#f9d5cc", color="#b2381f", penwidth=2)" : "",
                 box.members > 1 ? ", shape=box3d" : "");
        }
        for (const FlowNetwork::Flow& flow : network.flows) {
            if (flow.inputs.size() > 1 || flow.outputs.size() > 1) {
                draw_reaction(flow);
            } else {
                draw_transfer(flow);
            }
        }
        for (std::size_t k = 0; k < exits_.size(); ++k) {
            if (!exits_[k].empty()) {
                draw_exits(k);
            }
        }
    }

    [[nodiscard]] std::string text() const {
        return R"(digraph model {
    graph [rankdir=LR, nodesep=0.35, ranksep=0.35, pad=0.15];
    node [shape=box, style=filled, fillcolor="#eef2f7", color="#33415c", fontname="Helvetica", fontsize=14, width=0.65, height=0.5];
    edge [color="#33415c", fontname="Helvetica", fontsize=11, arrowsize=0.8];
)" + body_ + "}\n";
    }

  private:
    using Counts = std::map<std::size_t, std::size_t>; ///< How many of each box.

    template <class... Values>
    void line(const char* pattern, const Values&... values) {
        body_ += "    " + text_of(pattern, values...) + ";\n";
    }

    /// Merged boxes turn many flows into the same arrow.
    bool is_new(const std::string& arrow) { return drawn_.insert(arrow).second; }

    std::string point(bool visible) {
        std::string name = text_of("p{}", points_++);
        line("{} [shape=point, label=\"\", {}]", name,
             visible ? R"(width=0.09, height=0.09, fillcolor="#33415c")"
                     : "width=0.01, height=0.01, style=invis");
        return name;
    }

    void draw_transfer(const FlowNetwork::Flow& flow) {
        const auto box = [&](const std::vector<std::size_t>& end) {
            return end.empty() ? "" : text_of("c{}", boxes_.of_compartment[end[0]]);
        };
        const std::string from = box(flow.inputs);
        const std::string to = box(flow.outputs);
        const std::string label = graphviz_label(flow.between_stages ? "" : flow.name);
        if ((from == to && (flow.between_stages || from.empty())) ||
            !is_new(text_of("{} {} {}", from, to, label))) {
            return;
        }
        if (from.empty()) {
            line("{} -> {} [{}, arrowhead=empty]", point(false), to, label);
        } else if (to.empty()) {
            exits_[boxes_.of_compartment[flow.inputs[0]]].push_back(flow.name);
        } else {
            // An arrow that leads back must not bend the main line.
            const bool back =
                boxes_.of_compartment[flow.outputs[0]] < boxes_.of_compartment[flow.inputs[0]];
            line("{} -> {} [{}, weight={}]", from, to, label, back ? 1 : 20);
        }
    }

    /// One arrow at a right angle to the main line, as in a paper, with the names at its tip.
    void draw_exits(std::size_t box) {
        line("x{} [{}, shape=plaintext, style=solid, fontsize=11, width=0, height=0, margin=0.03]",
             box, graphviz_label(joined(exits_[box], "\n")));
        line("{{rank=same; c{0} -> x{0} [arrowhead=empty]}}", box);
    }

    /// An input that the reaction gives back has a dashed line.
    void draw_reaction(const FlowNetwork::Flow& flow) {
        Counts used;
        Counts kept;
        Counts made;
        std::vector<std::size_t> outputs = flow.outputs;
        for (const std::size_t input : flow.inputs) {
            const auto match = std::find(outputs.begin(), outputs.end(), input);
            ++(match == outputs.end() ? used : kept)[boxes_.of_compartment[input]];
            if (match != outputs.end()) {
                outputs.erase(match);
            }
        }
        for (const std::size_t output : outputs) {
            ++made[boxes_.of_compartment[output]];
        }
        std::string key = graphviz_label(flow.name);
        for (const Counts* const counts : {&used, &kept, &made}) {
            for (const auto& [box, count] : *counts) {
                key += text_of("{}x{} ", box, count);
            }
            key += '|';
        }
        if (is_new(key)) {
            draw_junction(flow.name, used, kept, made);
        }
    }

    void draw_junction(std::string name, const Counts& used, const Counts& kept,
                       const Counts& made) {
        const auto label = [](const std::string& words, std::size_t count) {
            return graphviz_label(count == 1      ? words
                                  : words.empty() ? text_of("{}", count)
                                                  : text_of("{} ({})", words, count));
        };
        const std::string junction = point(true);
        for (const auto& [box, count] : used) {
            line("c{} -> {} [{}, arrowhead=none, weight=20]", box, junction, label("", count));
        }
        for (const auto& [box, count] : kept) {
            line("c{} -> {} [{}, arrowhead=none, style=dashed{}]", box, junction, label("", count),
                 used.empty() ? "" : ", constraint=false");
        }
        if (made.empty()) {
            line("{} -> {} [{}, arrowhead=empty]", junction, point(false), label(name, 1));
        }
        for (const auto& [box, count] : made) {
            line("{} -> c{} [{}, weight=20]", junction, box, label(name, count));
            name.clear();
        }
    }

    DiagramBoxes boxes_;
    std::vector<std::vector<std::string>> exits_; ///< The flows from each box to the outside.
    std::set<std::string> drawn_;
    std::size_t points_ = 0;
    std::string body_;
};

} // namespace detail

/// The compartment diagram, in the language of Graphviz.
inline std::string graphviz(const FlowNetwork& network, const DiagramOptions& options = {}) {
    detail::check_network(network);
    return detail::GraphvizWriter(network, options).text();
}

template <detail::AnyProblem P>
std::string graphviz(const P& problem, const DiagramOptions& options = {}) {
    return graphviz(flow_network(problem), options);
}

} // namespace odelith
