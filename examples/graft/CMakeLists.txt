find_package(CLI11 REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
if(NOT TARGET graft::text)
  message(FATAL_ERROR "The graft program needs ICU: install libicu-dev")
endif()

file(GLOB system_sources CONFIGURE_DEPENDS systems/*.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS commands/*.cpp *.cpp)
list(FILTER command_sources EXCLUDE REGEX "/main.cpp$")
add_library(graft-program STATIC ${system_sources} ${command_sources})
add_library(graft::program ALIAS graft-program)
set_target_properties(graft-program PROPERTIES EXPORT_NAME program UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(graft-program PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(graft-program PUBLIC graft::compiled
                                    PRIVATE $<BUILD_INTERFACE:CLI11::CLI11> ZLIB::ZLIB LibArchive::LibArchive graft::text)
if(MPI_CXX_FOUND)
  target_link_libraries(graft-program PRIVATE MPI::MPI_CXX)
  target_compile_definitions(graft-program PRIVATE GRAFT_HAS_MPI)
endif()

# Files that share most of their code are compiled as one.
set_source_files_properties(${command_sources} PROPERTIES UNITY_GROUP commands)
set_source_files_properties(systems/treelet.cpp systems/template.cpp systems/transfer.cpp
                            PROPERTIES UNITY_GROUP a_systems)
set_source_files_properties(systems/hiero.cpp systems/labeling.cpp systems/tree_to_string.cpp
                            PROPERTIES UNITY_GROUP b_systems)
# Only option parsing, JSON and HTML live there, and they are slow to optimise.
set_source_files_properties(run.cpp system.cpp commands/explain.cpp
                            PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)

# A linker keeps its first copy of an inline function, so the optimised files come before those.
add_executable(graft-cli main.cpp $<FILTER:$<TARGET_OBJECTS:graft-program>,INCLUDE,_systems_>
                         $<TARGET_OBJECTS:graft-compiled> $<FILTER:$<TARGET_OBJECTS:graft-program>,INCLUDE,unity_commands>)
set_target_properties(graft-cli PROPERTIES OUTPUT_NAME graft)
target_link_libraries(graft-cli PRIVATE graft::program)
