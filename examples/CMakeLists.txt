add_subdirectory(graft)

file(GLOB example_files CONFIGURE_DEPENDS *.cpp)
foreach(file IN LISTS example_files)
  get_filename_component(name ${file} NAME_WE)
  add_executable(${name} ${file})
  target_link_libraries(${name} PRIVATE graft::graft)
  # The examples run on a few sentences, so a quick build matters more than fast code.
  target_compile_options(${name} PRIVATE -O0)
endforeach()
