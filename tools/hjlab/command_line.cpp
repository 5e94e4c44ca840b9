#include "command_line.hpp"

#include <fmt/format.h>

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <sstream>

#include "hjlab/text.hpp"

namespace hjlab {
namespace {

namespace po = boost::program_options;

po::options_description describe_options(const Command& command) {
  po::options_description description("Options", 100);
  for (const Option& option : command.options) {
    if (option.value.empty()) {
      description.add_options()(option.name.c_str(), option.help.c_str());
    } else {
      description.add_options()(option.name.c_str(),
                                po::value<std::string>()->value_name(option.value),
                                option.help.c_str());
    }
  }
  description.add_options()("help,h", "Show this help");
  return description;
}

std::string usage(const Command& command) {
  return "hjlab " + command.name + (command.operands.empty() ? "" : " ") + command.operands +
         " [OPTION]...";
}

void require_operand_count(const Command& command, std::size_t count) {
  std::size_t least = 0;
  std::size_t most = 0;
  std::istringstream words(command.operands);
  for (std::string word; words >> word;) {
    least += word.starts_with('[') ? 0 : 1;
    most = word.ends_with("...") ? SIZE_MAX : most + 1;
  }
  if (count < least || count > most) {
    throw InputError(std::string(count < least ? "too few" : "too many") +
                     " arguments; usage: " + usage(command));
  }
}

}  // namespace

Invocation parse_command_line(const Command& command, const Words& arguments,
                              const Communicator& world) {
  const po::options_description description = describe_options(command);
  // Abbreviations would stop working when a later version adds an option.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  Invocation invocation{world};
  try {
    const po::parsed_options parsed =
        po::command_line_parser(arguments).options(description).style(style).run();
    for (const po::option& option : parsed.options) {
      Words& values =
          option.position_key >= 0 ? invocation.operands : invocation.options[option.string_key];
      values.insert(values.end(), option.value.begin(), option.value.end());
    }
  } catch (const po::unknown_option& error) {
    Words known{"--help"};
    for (const Option& option : command.options) {
      known.push_back("--" + option.name);
    }
    const std::string name = error.get_option_name();
    throw InputError("unknown option " + name + suggestion(name, known));
  } catch (const po::error& error) {
    throw InputError(error.what());
  }
  for (const Option& option : command.options) {
    const Words values = invocation.values(option.name);
    if (!option.repeats && values.size() > 1) {
      throw InputError("--" + option.name + " is given more than once");
    }
    if (contains(values, "")) {
      throw InputError("--" + option.name + " has an empty value");
    }
  }
  if (!invocation.has("help")) {
    require_operand_count(command, invocation.operands.size());
  }
  return invocation;
}

std::string command_help(const Command& command) {
  std::ostringstream text;
  text << "Usage: " << usage(command) << "\n\n"
       << command.summary << ".\n\n"
       << describe_options(command);
  return text.str();
}

std::string program_help() {
  std::string text =
      "Usage: hjlab COMMAND [OPTION]...\n\n"
      "Solves Hamilton-Jacobi equations, and compares schemes that solve them.\n\nCommands:\n";
  for (const Command& command : all_commands()) {
    text += fmt::format("  {:<22}{}\n", command.name + " " + command.operands, command.summary);
  }
  return text +
         "\nhjlab COMMAND --help lists a command's options; hjlab --version names this build.\n"
         "Exit status: 0 all done; 1 a run or check failed; 2 bad input, nothing run.\n";
}

}  // namespace hjlab
