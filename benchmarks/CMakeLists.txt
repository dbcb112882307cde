find_package(benchmark REQUIRED)

file(GLOB benchmark_files CONFIGURE_DEPENDS *.cpp)
foreach(file IN LISTS benchmark_files)
  get_filename_component(name ${file} NAME_WE)
  add_executable(bench-${name} ${file})
  target_link_libraries(bench-${name} PRIVATE graft::graft benchmark::benchmark)
endforeach()
