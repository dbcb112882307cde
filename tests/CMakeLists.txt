find_package(Catch2 REQUIRED)

add_library(graft-test-main STATIC support/main.cpp)
target_include_directories(graft-test-main PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(graft-test-main PUBLIC graft::graft Catch2::Catch2)
target_compile_definitions(graft-test-main PUBLIC GRAFT_SOURCE_DIR="${PROJECT_SOURCE_DIR}" _GLIBCXX_ASSERTIONS)
# Test cases are many and small: they take longer to optimise than to run.
target_compile_options(graft-test-main PUBLIC -O0)

# As graft::compiled, but with the tests' assertions.
add_library(graft-test-compiled STATIC ${compiled_units})
target_compile_definitions(graft-test-compiled PUBLIC GRAFT_COMPILED)
target_link_libraries(graft-test-compiled PUBLIC graft-test-main)

add_library(graft-test-faults MODULE support/faults.cpp)
target_compile_options(graft-test-faults PRIVATE -fno-sanitize=all)

# Each folder of *_test.cpp files is one program, compiled as one unit so that the headers are read once.
file(GLOB test_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*_test.cpp)
list(TRANSFORM test_files REPLACE "/.*" "" OUTPUT_VARIABLE suites)
list(REMOVE_DUPLICATES suites)
if(NOT TARGET custom_program)
  list(FILTER suites EXCLUDE REGEX "^program")
endif()
if(NOT TARGET graft::text)
  list(REMOVE_ITEM suites text)
endif()
foreach(suite IN LISTS suites)
  set(sources ${test_files})
  list(FILTER sources INCLUDE REGEX "^${suite}/")
  add_executable(test-${suite} ${sources})
  set_target_properties(test-${suite} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  # The library suite stays header-only.
  target_link_libraries(test-${suite} PRIVATE graft-test-$<IF:$<STREQUAL:${suite},library>,main,compiled>
                                              $<$<STREQUAL:${suite},text>:graft::text>)
  if(suite MATCHES "^program")
    target_compile_definitions(test-${suite} PRIVATE GRAFT_BIN_DIR="$<TARGET_FILE_DIR:graft-cli>"
                               GRAFT_FAULTS_LIBRARY="$<TARGET_FILE:graft-test-faults>"
                               GRAFT_MPIEXEC="$<$<BOOL:${MPI_CXX_FOUND}>:${MPIEXEC_EXECUTABLE}>")
  endif()
  add_test(NAME ${suite} COMMAND test-${suite})
endforeach()

# The manual's code is a second translation unit of the library suite, so every header must link from two.
add_subdirectory(docs)
target_sources(test-library PRIVATE $<TARGET_OBJECTS:graft-docs-code>)
target_link_libraries(test-library PRIVATE $<TARGET_NAME_IF_EXISTS:graft::text>)

add_subdirectory(released)

add_test(NAME concepts COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/concepts/run.sh ${CMAKE_CXX_COMPILER}
         "-I$<JOIN:$<TARGET_PROPERTY:graft-test-main,INCLUDE_DIRECTORIES>,;-I>" COMMAND_EXPAND_LISTS)
if(TARGET custom_program AND GRAFT_INSTALL)
  add_test(NAME package COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/package/run.sh ${PROJECT_BINARY_DIR})
endif()
