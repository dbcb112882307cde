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

add_executable(decoder custom_decoder.cpp)
target_link_libraries(decoder PRIVATE graft::graft)

if(TARGET graft::program)
  add_executable(program custom_program.cpp)
  target_link_libraries(program PRIVATE graft::program)
endif()
