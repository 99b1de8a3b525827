# find_package(sbtbmc) gives one function, which adds the check of a package's trees as a test:
#
#   sbtbmc_add_test(<name> <file or folder>...
#                   [LIBRARY <release>] [INCLUDE <folder>...] [CHECK <formula>...]
#                   [TIMEOUT <seconds for each file>] [ALLOW_WARNINGS] [ARGS <flag>...])
#
# Paths start from the current source folder. In an ament package the test leaves a JUnit file
# where `colcon test-result` looks.

find_program(SBTBMC_EXECUTABLE sbtbmc HINTS "${CMAKE_CURRENT_LIST_DIR}/../../../bin" "${CMAKE_CURRENT_LIST_DIR}/..")
if(NOT SBTBMC_EXECUTABLE)
  set(sbtbmc_FOUND FALSE)
  set(sbtbmc_NOT_FOUND_MESSAGE "The sbtbmc program is not beside this file, nor on the PATH.")
  return()
endif()

function(sbtbmc_add_test name)
  cmake_parse_arguments(PARSE_ARGV 1 given "ALLOW_WARNINGS" "LIBRARY;TIMEOUT" "INCLUDE;CHECK;ARGS")
  if(NOT given_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "sbtbmc_add_test(${name}) needs a file or a folder to check")
  endif()

  set(command "${SBTBMC_EXECUTABLE}" ${given_ARGS})
  if(NOT given_ALLOW_WARNINGS)
    list(APPEND command --strict)
  endif()
  if(given_LIBRARY)
    list(APPEND command "--library=${given_LIBRARY}")
  endif()
  if(given_TIMEOUT)
    list(APPEND command "--timeout=${given_TIMEOUT}s")
  endif()
  foreach(folder IN LISTS given_INCLUDE)
    list(APPEND command "--include=${folder}")
  endforeach()
  foreach(formula IN LISTS given_CHECK)
    list(APPEND command "--check=${formula}")
  endforeach()
  list(APPEND command ${given_UNPARSED_ARGUMENTS})

  if(COMMAND ament_add_test)
    # sbtbmc limits each file itself, and ament's default of a minute would cut a folder short.
    set(results "${AMENT_TEST_RESULTS_DIR}/${PROJECT_NAME}/${name}.xunit.xml")
    ament_add_test("${name}" COMMAND ${command} --format=junit "--output=${results}"
      RESULT_FILE "${results}" WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" TIMEOUT 3600)
  else()
    add_test(NAME "${name}" COMMAND ${command} WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  endif()
  set_tests_properties("${name}" PROPERTIES LABELS sbtbmc)
endfunction()
