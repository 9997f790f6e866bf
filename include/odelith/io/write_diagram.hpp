#pragma once

#include <odelith/core/error.hpp>
#include <odelith/core/names.hpp>
#include <odelith/io/graphviz.hpp>
#include <odelith/io/output_file.hpp>
#include <odelith/platform/process.hpp>

#include <filesystem>
#include <string>
#include <utility>

namespace odelith {
namespace detail {

inline std::string run_dot(const std::string& graph, const std::string& format,
                           const std::filesystem::path& path) {
    ProcessResult run = run_process("dot", "-T" + format, graph);
    if (run.file_error) {
        raise(ErrorCode::io, "there is no picture {}: cannot write a temporary file: {}",
              path.string(), run.file_error.message());
    }
    if (run.succeeded && !run.output.empty()) {
        return std::move(run.output);
    }
    // Through a shell, a failure of dot looks like its absence, since it has no --version.
    if (!run_process("dot", "-V", "").succeeded) {
        raise(ErrorCode::io,
              "there is no picture {}: the program dot cannot be run. Install Graphviz, on Debian "
              "with `apt install graphviz`, or write the diagram as text to a .dot file",
              path.string());
    }
    raise(ErrorCode::io, "there is no picture {}: dot failed: {}", path.string(),
          run.errors.substr(0, 2000));
}

} // namespace detail

/// Writes Graphviz text to a .dot or .gv file, or has the program `dot` draw an .svg or .png file.
/// The file is replaced only by a whole diagram.
inline void write_diagram(const std::filesystem::path& path, const FlowNetwork& network,
                          const DiagramOptions& options = {}) {
    const std::string ending = detail::lower_case(path.extension().string());
    const bool is_picture = ending == ".svg" || ending == ".png";
    if (!is_picture && ending != ".dot" && ending != ".gv") {
        detail::raise(
            ErrorCode::invalid_input,
            "the name of a diagram must end in .svg, .png, .dot or .gv, which {} does not",
            path.string());
    }
    const std::string graph = graphviz(network, options);
    const std::string content = is_picture ? detail::run_dot(graph, ending.substr(1), path) : graph;
    detail::OutputFile file(path);
    file.stream() << content;
    file.commit();
}

template <detail::AnyProblem P>
void write_diagram(const std::filesystem::path& path, const P& problem,
                   const DiagramOptions& options = {}) {
    write_diagram(path, flow_network(problem), options);
}

} // namespace odelith
