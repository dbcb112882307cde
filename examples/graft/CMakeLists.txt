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
set_source_files_properties(${system_sources} PROPERTIES UNITY_GROUP systems)
# Only option parsing, JSON and HTML live there, and they are slow to optimise.
set_source_files_properties(run.cpp system.cpp commands/explain.cpp PROPERTIES UNITY_GROUP unoptimised)
set(units ${CMAKE_CURRENT_BINARY_DIR}/CMakeFiles/graft-program.dir/Unity)
set_source_files_properties(${units}/unity_unoptimised_cxx.cxx PROPERTIES COMPILE_OPTIONS -O0)
set_source_files_properties(${units}/unity_commands_cxx.cxx PROPERTIES COMPILE_OPTIONS ${lighter_optimisation})

# A linker keeps its first copy of an inline function, so the optimised files come before those.
add_executable(graft-cli $<FILTER:$<TARGET_OBJECTS:graft-program>,INCLUDE,unity_systems> $<TARGET_OBJECTS:graft-compiled>
                         $<FILTER:$<TARGET_OBJECTS:graft-program>,INCLUDE,unity_commands> main.cpp)
set_target_properties(graft-cli PROPERTIES OUTPUT_NAME graft)
target_link_libraries(graft-cli PRIVATE graft::program)
