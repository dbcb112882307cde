find_package(Catch2 REQUIRED)
if(NOT TARGET graft::xml)
  message(FATAL_ERROR "The tests need expat: install libexpat1-dev")
endif()

add_library(graft-test-main STATIC support/main.cpp)
target_include_directories(graft-test-main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(graft-test-main PUBLIC graft::graft Catch2::Catch2)
target_compile_definitions(graft-test-main PUBLIC GRAFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" CATCH_CONFIG_FAST_COMPILE)
# Test cases are many and small: they take longer to optimise than to run.
# GCC saves a tenth of its time on such large units if it collects its garbage less often.
target_compile_options(graft-test-main PUBLIC -O0 $<$<CXX_COMPILER_ID:GNU>:--param=ggc-min-heapsize=2000000>)

add_library(graft-test-faults MODULE support/faults.cpp)
target_compile_options(graft-test-faults PRIVATE -fno-sanitize=all)

# The *_test.cpp files of these folders, as one program and one unit, so that the headers are read once.
function(add_suite name)
  list(TRANSFORM ARGN APPEND /*_test.cpp OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_executable(test-${name} ${sources})
  set_target_properties(test-${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(test-${name} PRIVATE graft-test-main graft::compiled graft::xml $<TARGET_NAME_IF_EXISTS:graft::text>)
endfunction()

file(GLOB folders CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM folders REPLACE "/.*" "")
list(REMOVE_DUPLICATES folders)
list(REMOVE_ITEM folders program)
if(NOT TARGET graft::text)
  list(REMOVE_ITEM folders text)
endif()

# For work on one folder, each has a program of its own. A whole run builds two large ones, which takes half as long.
foreach(folder IN LISTS folders)
  add_suite(${folder} ${folder})
  set_target_properties(test-${folder} PROPERTIES EXCLUDE_FROM_ALL ON)
endforeach()
set(systems forests hiero labeling library transfer tree_to_string treelet)
list(REMOVE_ITEM folders ${systems})
add_suite(systems ${systems})
add_suite(parts ${folders})
add_test(NAME systems COMMAND test-systems)
add_test(NAME parts COMMAND test-parts)

if(TARGET custom_program)
  add_suite(program program)
  target_compile_definitions(test-program PRIVATE GRAFT_BIN_DIR="$<TARGET_FILE_DIR:graft-cli>"
                             GRAFT_FAULTS_LIBRARY="$<TARGET_FILE:graft-test-faults>"
                             GRAFT_MPIEXEC="$<$<BOOL:${MPI_CXX_FOUND}>:${MPIEXEC_EXECUTABLE}>")
  add_dependencies(test-program graft-cli graft-test-faults boost_graph_input custom_program custom_system kbest_paths
                   learned_feature mixed_papers quick_feature second_pass sparse_features tree_feature)
  # This suite takes the longest, so its cases run as two tests side by side, divided by their first word.
  add_test(NAME program-a COMMAND test-program "a *")
  add_test(NAME program-rest COMMAND test-program "~a *")
  set_tests_properties(program-rest PROPERTIES COST 100)
endif()

# Every ```cpp block of the manual is compiled, each as a function in a namespace of its own.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
list(APPEND pages ${PROJECT_SOURCE_DIR}/README.md)
add_custom_command(OUTPUT manual_code.cpp DEPENDS docs/extract.awk ${pages}
                   COMMAND awk -f ${CMAKE_CURRENT_SOURCE_DIR}/docs/extract.awk ${pages} > manual_code.cpp)
target_sources(test-systems PRIVATE manual_code.cpp)
if(TARGET graft-cli)
  add_test(NAME pages COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/docs/check_pages.py $<TARGET_FILE:graft-cli>)
endif()

# It leaves out an example that no test runs, as its released copy is the same.
add_custom_target(graft-tests)
add_subdirectory(released)
add_dependencies(graft-tests test-systems test-parts released-header-only)
foreach(target IN ITEMS test-program released)
  if(TARGET ${target})
    add_dependencies(graft-tests ${target})
  endif()
endforeach()

if(TARGET graft-python)
  find_package(Python REQUIRED COMPONENTS Interpreter)
  add_dependencies(graft-tests graft-python graft-cli)
  add_test(NAME python COMMAND ${Python_EXECUTABLE} -B -m pytest -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/python)
  set_tests_properties(python PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python;GRAFT_BUILD=${PROJECT_BINARY_DIR}")
endif()

add_test(NAME concepts COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/concepts/run.sh ${CMAKE_CXX_COMPILER}
         "-I$<JOIN:$<TARGET_PROPERTY:graft-test-main,INCLUDE_DIRECTORIES>,;-I>" COMMAND_EXPAND_LISTS)
if(TARGET custom_program AND GRAFT_INSTALL)
  add_test(NAME package COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/run.sh ${PROJECT_BINARY_DIR})
endif()
