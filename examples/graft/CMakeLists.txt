find_package(CLI11 REQUIRED)
find_package(ZLIB REQUIRED)
find_library(UTF8PROC_LIBRARY utf8proc REQUIRED)
find_path(UTF8PROC_INCLUDE_DIR utf8proc.h REQUIRED)

# Commands and systems register themselves, so adding one is adding a file.
file(GLOB sources CONFIGURE_DEPENDS *.cpp commands/*.cpp systems/*.cpp)
add_executable(graft-cli ${sources})
set_target_properties(graft-cli PROPERTIES OUTPUT_NAME graft)
target_include_directories(graft-cli PRIVATE ${CMAKE_CURRENT_SOURCE_DIR} ${UTF8PROC_INCLUDE_DIR})
target_link_libraries(graft-cli PRIVATE graft::graft CLI11::CLI11 ZLIB::ZLIB ${UTF8PROC_LIBRARY})
target_compile_definitions(graft-cli PRIVATE GRAFT_VERSION="${PROJECT_VERSION}")
# Only option parsing lives there, and it is slow to optimise.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
