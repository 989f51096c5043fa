// What a file holds, told from its content.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dcsweep {

enum class FileContent {
  qap,        ///< For read_qap().
  programme,  ///< QPLIB, or named arrays with Q or with A and B: for read_programme().
  boxqp,      ///< For read_boxqp().
  dimacs,     ///< A graph in the format of the clique benchmarks.
  gset,       ///< A graph in the format of the cut benchmarks.
  edges,      ///< A graph, with no sign of which problem is meant.
  matrix,     ///< A lone matrix: Q, unless the user says that it is a graph.
};

/// One entry if the content is certain, else the candidates; never none. Text that is like nothing
/// else counts as a QAP, whose reader says what is wrong. Throws InputError if it cannot be read.
std::vector<FileContent> sniff(const std::filesystem::path& path);

/// For messages: "a DIMACS graph".
std::string describe(FileContent content);

/// The file's name without its format's endings: "keller4" for keller4.clq.b and keller4.clq.gz.
std::string instance_name(const std::filesystem::path& path);

}  // namespace dcsweep
