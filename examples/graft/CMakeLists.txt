find_package(CLI11 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)

# Commands and systems register themselves, so adding one is adding a file.
file(GLOB system_sources CONFIGURE_DEPENDS systems/*.cpp)
file(GLOB command_sources CONFIGURE_DEPENDS commands/*.cpp)
file(GLOB shell_sources CONFIGURE_DEPENDS *.cpp)
# The linker keeps the first copy of an inline function, so the most optimised files come first.
add_executable(graft-cli ${system_sources} ${command_sources} ${shell_sources})
set_target_properties(graft-cli PROPERTIES OUTPUT_NAME graft)
target_include_directories(graft-cli PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${UTF8PROC_INCLUDE_DIR})
target_link_libraries(graft-cli PRIVATE graft::graft CLI11::CLI11 ZLIB::ZLIB ${UTF8PROC_LIBRARY})
target_compile_definitions(graft-cli PRIVATE GRAFT_VERSION="${PROJECT_VERSION}")
if(MPI_CXX_FOUND)
  target_link_libraries(graft-cli PRIVATE MPI::MPI_CXX)
  target_compile_definitions(graft-cli PRIVATE GRAFT_HAS_MPI)
endif()
# Only option parsing, JSON and HTML live there, and they are slow to optimise.
set(unoptimised main.cpp system.cpp commands/explain.cpp)
set_source_files_properties(${unoptimised} PROPERTIES COMPILE_OPTIONS -O0 SKIP_UNITY_BUILD_INCLUSION ON)
# The other small files share their headers, so they are compiled as one.
set_target_properties(graft-cli PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_source_files_properties(${command_sources} ${shell_sources} PROPERTIES UNITY_GROUP commands)
