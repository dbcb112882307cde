find_package(Python 3.9 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)

pybind11_add_module(graft-python MODULE NO_EXTRAS module.cpp)
set_target_properties(graft-python PROPERTIES OUTPUT_NAME graft LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/python)
target_link_libraries(graft-python PRIVATE graft::program)
# The module only passes values on, so a quick build matters more than fast code.
target_compile_options(graft-python PRIVATE $<$<CONFIG:Release>:-O1>)
configure_file(graft.pyi ${PROJECT_BINARY_DIR}/python/graft.pyi COPYONLY)
