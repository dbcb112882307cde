# Compiles every ```cpp block of the manual, each as a function in a namespace of its own.
file(GLOB_RECURSE pages CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/docs/*.md)
list(APPEND pages ${PROJECT_SOURCE_DIR}/README.md)
add_custom_command(OUTPUT docs_code.cpp
                   COMMAND awk -f ${CMAKE_CURRENT_SOURCE_DIR}/extract.awk ${pages} > docs_code.cpp
                   DEPENDS extract.awk ${pages})
add_library(graft-docs-code OBJECT docs_code.cpp)
target_link_libraries(graft-docs-code PRIVATE graft-test-main)
target_compile_options(graft-docs-code PRIVATE -Wno-unused)

if(TARGET graft-cli)
  add_test(NAME pages COMMAND python3 ${CMAKE_CURRENT_SOURCE_DIR}/check_pages.py $<TARGET_FILE:graft-cli>)
endif()
