# A user's project. It takes graft from a git URL or a folder if given one, and else from an installed package.
cmake_minimum_required(VERSION 3.21)
project(user CXX)

if(GRAFT_URL)
  include(FetchContent)
  FetchContent_Declare(graft GIT_REPOSITORY ${GRAFT_URL} GIT_TAG main)
  FetchContent_MakeAvailable(graft)
elseif(GRAFT_FOLDER)
  add_subdirectory(${GRAFT_FOLDER} graft)
else()
  find_package(graft 0.1 CONFIG REQUIRED ${GRAFT_COMPONENTS})
endif()

add_executable(paths kbest_paths.cpp)
target_link_libraries(paths PRIVATE graft::graft)

add_executable(feature EXCLUDE_FROM_ALL quick_feature.cpp)
target_link_libraries(feature PRIVATE graft::compiled)

add_executable(debug-containers EXCLUDE_FROM_ALL debug_containers.cpp)
target_link_libraries(debug-containers PRIVATE graft::compiled)

if(TARGET graft::program)
  add_executable(program custom_program.cpp)
  target_compile_options(program PRIVATE -march=native -ffast-math -fno-finite-math-only)
  target_link_libraries(program PRIVATE graft::program)

  foreach(example IN ITEMS learned_feature custom_system)
    add_executable(${example} ${example}.cpp)
    target_link_libraries(${example} PRIVATE graft::program)
  endforeach()

  # Either flag makes Eigen align and allocate otherwise than it does in graft's libraries.
  add_library(other-flags SHARED other_flags.cpp)
  target_compile_options(other-flags PRIVATE -march=native -fsanitize=address)
  target_link_options(other-flags PUBLIC -fsanitize=address)
  target_link_libraries(other-flags PRIVATE graft::program)
  add_executable(other-flags-main other_flags_main.cpp)
  target_link_libraries(other-flags-main PRIVATE other-flags)
endif()
