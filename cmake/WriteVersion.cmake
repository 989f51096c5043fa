# Runs at every build, since a commit does not rerun CMake. The output changes only with its text.
set(COMMIT "$Format:%h$")  # git archive and setup.py fill this in.
if(EXISTS "${SOURCE_DIR}/.git")
  execute_process(
    COMMAND git describe --always --dirty --abbrev=10 --exclude=*
    WORKING_DIRECTORY "${SOURCE_DIR}"
    OUTPUT_VARIABLE COMMIT OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(NOT COMMIT MATCHES "^[0-9a-f]")
  set(COMMIT unknown)
endif()
string(REPLACE "|" "\n" LIBRARIES "${LIBRARIES}")
configure_file("${SOURCE_DIR}/cmake/version.cpp.in" "${OUTPUT}" @ONLY)
