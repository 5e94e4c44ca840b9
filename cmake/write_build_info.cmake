# Runs at every build, and rewrites OUTPUT only when the commit has changed.
set(COMMIT unknown)
if(EXISTS ${SOURCE_DIR}/.git)
  execute_process(COMMAND git describe --always --dirty --abbrev=12 --exclude=*
    WORKING_DIRECTORY ${SOURCE_DIR} RESULT_VARIABLE failed OUTPUT_VARIABLE described
    OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(NOT failed)
    set(COMMIT ${described})
  endif()
endif()
file(CONFIGURE OUTPUT ${OUTPUT} @ONLY CONTENT [[
#include "study/storage/build_info.hpp"
const char* const hjlab::build_info::version = "@VERSION@";
const char* const hjlab::build_info::commit = "@COMMIT@";
const char* const hjlab::build_info::compiler = "@COMPILER@";
]])
