// The only file that sees CLI11, which is slow to compile.
#include "dcsweep/main.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <new>

#include "base/address_space.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "base/words.hpp"
#include "cli/command.hpp"
#include "dcsweep/run.hpp"
#include "numeric/blas.hpp"

namespace dcsweep::cli {
namespace {

/// Under mpirun or srun every rank parses the same words, and one answer is enough.
bool is_later_rank() {
  return std::ranges::any_of(std::array{"PMIX_RANK", "PMI_RANK"}, [](const char* variable) {
    const char* rank = std::getenv(variable);
    return rank != nullptr && std::string_view(rank) != "0";
  });
}

std::string last_name(const Option& option) { return std::string(split(option.names, ',').back()); }

void declare(CLI::App& app, const Command& command) {
  CLI::App* parser = app.add_subcommand(command.name, command.summary);
  std::string footer = command.examples.size() == 1 ? "Example:" : "Examples:";
  for (const std::string& example : command.examples) footer += "\n  " + example;
  parser->footer(footer);
  for (const Option& option : command.options) {
    const bool positional = !option.names.starts_with('-');
    if (!positional && option.value.empty()) {
      parser->add_flag(option.names, option.help)->disable_flag_override();
      continue;
    }
    CLI::Option* added = parser->add_option(option.names, CLI::callback_t(), option.help);
    added->required(option.required)->option_text(positional ? " " : option.value);
    if (option.repeats) added->take_all();
    if (option.repeats && positional) added->expected(1, -1)->allow_extra_args();
  }
}

void check_command_name(const std::vector<Command>& table, const std::string& word) {
  std::vector<std::string> names;
  std::ranges::transform(table, std::back_inserter(names), &Command::name);
  if (word.starts_with('-') || std::ranges::count(names, word) > 0) return;
  throw InputError(fmt::format("there is no command {}; {}", quote(word), suggest(word, names)));
}

/// An unknown option goes first: it is the likely cause of whatever else the parser missed.
std::string explain(const CLI::ParseError& error, const CLI::App& app) {
  if (app.get_subcommands().empty()) return fmt::format("{}; see dcsweep --help", error.what());
  const CLI::App& parser = *app.get_subcommands().front();
  std::vector<std::string> known;
  for (const CLI::Option* option : parser.get_options()) {
    if (option->nonpositional()) known.push_back(option->get_name());
  }
  for (const std::string& word : parser.remaining()) {
    if (!word.starts_with("--") || word == "--") continue;
    const std::string_view name = split(word, '=').front();
    return fmt::format("{} has no option {}; {}", parser.get_name(), quote(name),
                       suggest(name, known));
  }
  return fmt::format("{}; see dcsweep {} --help", error.what(), parser.get_name());
}

int dispatch(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  const std::vector<Command> table = commands();
  CLI::App app("Runs sweeps of DC optimisation experiments, on a laptop or a cluster.", "dcsweep");
  app.set_version_flag("--version", version_text());
  app.require_subcommand(1);
  app.footer("Every command has --help, with an example.");
  for (const Command& command : table) declare(app, command);
  if (argc < 2) {
    fmt::print(stderr, "{}", app.help());
    return kExitBadInput;
  }
  try {
    check_command_name(table, words[1]);
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return app.exit(request);
  } catch (const CLI::ParseError& error) {
    if (is_later_rank()) return kExitDone;
    throw InputError(explain(error, app));
  }
  const CLI::App& parser = *app.get_subcommands().front();
  const Command& command = *std::ranges::find(table, parser.get_name(), &Command::name);
  Arguments::Values values;
  for (const Option& option : command.options) {
    values[last_name(option)] = parser.get_option(last_name(option))->results();
  }
  return command.run(Arguments(std::move(values), words));
}

int complain(const char* message, int status) {
  std::fprintf(stderr, "dcsweep: error: %s\n", message);
  return status;
}

}  // namespace
}  // namespace dcsweep::cli

int dcsweep::main(int argc, char** argv) {
  using namespace cli;
  keep_blas_on_one_thread();
  spare_address_space();
  try {
    const int status = dispatch(argc, argv);
    const bool written = std::fflush(stdout) == 0 && std::ferror(stdout) == 0;
    return written ? status : complain("cannot write to standard output", kExitFailed);
  } catch (const InputError& error) {
    return complain(error.what(), kExitBadInput);
  } catch (const std::bad_alloc&) {
    return complain("out of memory", kExitFailed);
  } catch (const std::exception& error) {
    return complain(error.what(), kExitFailed);
  } catch (...) {
    return complain("an exception of unknown type", kExitFailed);
  }
}
