find_package(benchmark REQUIRED)

file(GLOB benchmark_files CONFIGURE_DEPENDS *.cpp)
foreach(file IN LISTS benchmark_files)
  get_filename_component(name ${file} NAME_WE)
  add_executable(bench-${name} ${file})
  target_link_libraries(bench-${name} PRIVATE graft::compiled benchmark::benchmark)
  # CI builds the benchmarks beside the sanitized tests, but never runs them, so it need not instrument them.
  target_compile_options(bench-${name} PRIVATE -fno-sanitize=all)
endforeach()
target_compile_options(bench-lookups PRIVATE ${lighter_optimisation})

# The generator reads gzipped files as the program does.
find_package(ZLIB REQUIRED)
find_package(LibArchive REQUIRED)
set(program ${PROJECT_SOURCE_DIR}/examples/graft)
target_sources(bench-enlarge PRIVATE ${program}/input.cpp ${program}/unpacking.cpp)
target_include_directories(bench-enlarge PRIVATE ${program} ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(bench-enlarge PRIVATE ZLIB::ZLIB LibArchive::LibArchive graft::text)
