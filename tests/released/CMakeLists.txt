# Each folder holds the examples of a release, unchanged, and names.cpp, which uses all its public headers and
# names. They are built header-only, as they were then.
file(GLOB released_files CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */*.cpp)
foreach(file IN LISTS released_files)
  string(REGEX REPLACE "(.*)/(.*)\\.cpp" "released-\\1-\\2" name ${file})
  add_executable(${name} ${file})
  target_link_libraries(${name} PRIVATE graft::graft)
  target_compile_options(${name} PRIVATE -O0)
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endforeach()
