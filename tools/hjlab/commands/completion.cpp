#include <fmt/format.h>

#include <sstream>

#include "authoring/installed.hpp"
#include "command.hpp"
#include "hjlab/text.hpp"

namespace hjlab {
namespace {

// Candidates never pass through compgen -W, which would expand a file's or a plugin's name.
constexpr const char* completer = R"bash(
_hjlab_offer() {
  local word
  for word; do
    [[ $word == "$current"* ]] && COMPREPLY+=("$word")
  done
}

_hjlab_files() {
  local file
  compopt -o filenames 2>/dev/null
  while IFS= read -r file; do
    [[ -d ${file/#\~/$HOME} || $file == *"$1" ]] && COMPREPLY+=("$file")
  done < <(compgen -f -- "$current")
}

_hjlab() {
  local program=${1/#\~/$HOME} current=$2 commands kinds papers operands=() flags=() valued=()
  local i word pair wanted='' position=0
  COMPREPLY=()
  _hjlab_command "${COMP_WORDS[1]}"
  if ((COMP_CWORD == 1)); then
    _hjlab_offer "${commands[@]}" --help --version
    return 0
  fi

  for ((i = 2; i < COMP_CWORD; i++)); do
    word=${COMP_WORDS[i]}
    # Bash splits --out=DIR and KEY=VALUE at the sign.
    if [[ $word == = ]]; then
      wanted=${wanted:-VALUE}
    elif [[ -n $wanted ]]; then
      wanted=''
    elif [[ $word == -* ]]; then
      for pair in "${valued[@]}"; do
        [[ $word == "${pair%%:*}" ]] && wanted=${pair#*:}
      done
    else
      position=$((position + 1))
    fi
  done
  if [[ -z $wanted ]]; then
    wanted=${operands[position]:-}
    [[ ${operands[*]} == *... && -z $wanted ]] && wanted=${operands[-1]}
    [[ $current == -* || -z $wanted ]] && wanted=OPTION
  fi

  case $wanted in
    OPTION) _hjlab_offer "${flags[@]}" "${valued[@]%%:*}" --help ;;
    KIND) _hjlab_offer "${kinds[@]}" ;;
    *PAPER*) _hjlab_offer "${papers[@]}" ;;
    MANIFEST) _hjlab_files .json ;;
    FILE.cpp) _hjlab_files .cpp ;;
    FILE*) _hjlab_files '' ;;
    *DIR*) _hjlab_files / ;;
    PROGRAM) mapfile -t COMPREPLY < <(compgen -c -- "$current") ;;
    NAME)
      # After a KIND, the name is a new one.
      ((position > 0)) && return 0
      while read -r word _; do
        _hjlab_offer "$word"
      done < <("$program" list 2>/dev/null | grep '^ ')
      ;;
  esac
  return 0
}

complete -F _hjlab hjlab
)bash";

std::string bash_array(const Words& words) {
  Words quoted;
  for (const std::string& word : words) {
    std::string& text = quoted.emplace_back("'");
    for (const char c : word) {
      text += c == '\'' ? "'\\''" : std::string(1, c);
    }
    text += "'";
  }
  return "(" + join(quoted, " ") + ")";
}

std::string command_case(const Command& command) {
  Words flags;
  Words valued;
  for (const Option& option : command.options) {
    if (option.value.empty()) {
      flags.push_back("--" + option.name);
    } else {
      valued.push_back("--" + option.name + ":" + option.value);
    }
  }
  Words operands;
  std::istringstream words(command.operands);
  for (std::string word; words >> word;) {
    operands.push_back(word);
  }
  return fmt::format("    {}) operands={} flags={} valued={} ;;\n", command.name,
                     bash_array(operands), bash_array(flags), bash_array(valued));
}

int completion(const Invocation& /*invocation*/) {
  Words names;
  std::string cases;
  for (const Command& command : all_commands()) {
    names.push_back(command.name);
    cases += command_case(command);
  }
  print(fmt::format(
      "# shellcheck shell=bash\n# Printed by hjlab completion.\n\n"
      "_hjlab_command() {{\n  commands={}\n  kinds={}\n  papers={}\n  case $1 in\n{}  esac\n}}\n{}",
      bash_array(names), bash_array(template_kinds()), bash_array(paper_names()), cases,
      completer));
  return exit_done;
}

}  // namespace

Command completion_command() {
  return {"completion", "Print the completion script for bash", "", {}, completion};
}

}  // namespace hjlab
