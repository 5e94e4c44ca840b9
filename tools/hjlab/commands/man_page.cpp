#include <fmt/format.h>

#include "authoring/installed.hpp"
#include "command.hpp"
#include "hjlab/text.hpp"
#include "study/storage/build_info.hpp"

namespace hjlab {
namespace {

constexpr const char* page = R"roff(.TH HJLAB 1 "" "hjlab {version}" "User Commands"
.nh
.ad l
.SH NAME
hjlab \- solve Hamilton\-Jacobi equations, and compare schemes that solve them
.SH SYNOPSIS
.B hjlab
.I COMMAND
.RI [ OPTION ]...
.br
.B hjlab
.RB [ \-\-help " | " \-\-version ]
.SH DESCRIPTION
A manifest is a JSON file that names a problem, schemes and resolutions.
.B hjlab run
solves the problem with each scheme at each resolution, and reports errors, orders and time.
Schemes, problems and outputs are plugins, found at run time.
Tables go to standard output; progress and messages go to standard error.
.SH COMMANDS
Every command takes
.BR \-\-help .
The KIND of a new plugin is one of {kinds}.
{commands}.SH EXIT STATUS
.TP
.B 0
All done.
.TP
.B 1
A run or a check failed.
.TP
.B 2
Bad input; nothing was run.
.SH ENVIRONMENT
.TP
.B HJLAB_PLUGIN_PATH
Folders of plugins, separated by colons. They are searched after
.BR \-\-plugin\-path .
.TP
.B XDG_DATA_HOME
Takes the place of
.I \(ti/.local/share
below.
.TP
.B OMP_NUM_THREADS
Threads per rank, where
.B \-\-threads
is not given.
.TP
.B HJLAB_MPI
.B on
joins the ranks of a launcher that does not say how many there are;
.B off
lets each rank run alone.
.SH FILES
PREFIX is the folder above the program's own.
.TP
.I \(ti/.local/share/hjlab/plugins
Your plugins.
.TP
.I PREFIX/lib/hjlab/plugins
The shipped plugins, which are searched last.
.TP
.I PREFIX/share/hjlab/experiments
Manifests: examples, and published tables.
.TP
.I PREFIX/share/doc/hjlab
The manual. Start with
.IR tutorial.md .
.SH EXAMPLE
.EX
hjlab new reconstructor mine
hjlab build mine.cpp
hjlab check mine
echo \(aq{{"problem": "burgers\-1d", "schemes": ["weno5\-jp", "mine"]}}\(aq >s.json
hjlab run s.json \-\-set \(aqgrid.resolutions=[40,80,160]\(aq
.EE
)roff";

/// \& keeps a leading dot or quote from being read as a request.
std::string roff(std::string_view text) {
  std::string escaped = "\\&";
  for (const char c : text) {
    escaped += c == '-' ? "\\-" : c == '\\' ? "\\e" : c == '~' ? "\\(ti" : std::string(1, c);
  }
  return escaped;
}

std::string command_section(const Command& command) {
  std::string text =
      fmt::format(".SS {}\n{}.\n", roff("hjlab " + command.name + " " + command.operands),
                  roff(command.summary));
  for (const Option& option : command.options) {
    text += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}.{}\n", roff("--" + option.name),
                        roff(option.value), roff(option.help),
                        option.repeats ? " May be repeated." : "");
  }
  return text;
}

int man_page(const Invocation& /*invocation*/) {
  std::string commands;
  for (const Command& command : all_commands()) {
    commands += command_section(command);
  }
  print(fmt::format(fmt::runtime(page), fmt::arg("version", build_info::version),
                    fmt::arg("kinds", roff(join(template_kinds(), ", "))),
                    fmt::arg("commands", commands)));
  return exit_done;
}

}  // namespace

Command man_page_command() { return {"man-page", "Print the man page, as roff", "", {}, man_page}; }

}  // namespace hjlab
