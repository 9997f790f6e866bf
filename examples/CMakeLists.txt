add_compile_options(${ODELITH_SOLVER_FLAGS})

add_executable(dengue dengue/main.cpp)
add_executable(dengue_commands dengue/commands_main.cpp)
add_executable(dengue_studies dengue/studies_main.cpp)
add_library(studies STATIC dengue/studies.cpp dengue/report.cpp dengue/host_vector.cpp
                           dengue/iterations.cpp dengue/sis_si.cpp dengue/fractional.cpp dengue/memory.cpp)
target_link_libraries(studies PUBLIC odelith_strict)
add_library(scenarios STATIC dengue/large_scenarios.cpp dengue/delay_scenario.cpp
                             dengue/scenarios.cpp) # the slowest to compile starts first
target_link_libraries(scenarios PUBLIC odelith_strict odelith::cli)
target_link_libraries(dengue PRIVATE scenarios studies)
target_link_libraries(dengue_commands PRIVATE scenarios)
target_link_libraries(dengue_studies PRIVATE studies)
set_target_properties(dengue dengue_commands dengue_studies PROPERTIES RUNTIME_OUTPUT_DIRECTORY dengue)

# This runs a program, and checks what the docs say that it prints.
set(docs_output ${PROJECT_SOURCE_DIR}/tests/support/docs_output)
add_test(NAME dengue_studies COMMAND ${docs_output} --dev $<TARGET_FILE:dengue>)
set_tests_properties(dengue_studies PROPERTIES COST 100) # the longest test starts first

set(arguments_command_line --help)
set(arguments_mobility examples/data/made_up_mobility.csv Port=30000 Centre=50000 Hills=20000)

# A precompiled header pays only when all the examples are built.
if(ODELITH_BUILD_TESTS)
    file(CONFIGURE OUTPUT empty.cpp CONTENT "")
    add_library(example_headers OBJECT ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
    target_link_libraries(example_headers PRIVATE odelith_strict)
    target_precompile_headers(example_headers PRIVATE <odelith/odelith.hpp>)
    target_precompile_headers(studies REUSE_FROM example_headers)
endif()

# The programs that the README and the docs quote.
file(GLOB listings CONFIGURE_DEPENDS *.cpp tutorial/*.cpp)
foreach(source IN LISTS listings)
    cmake_path(GET source STEM name)
    add_executable(example_${name} ${source})
    target_link_libraries(example_${name} PRIVATE odelith_strict)
    if(ODELITH_BUILD_TESTS)
        target_precompile_headers(example_${name} REUSE_FROM example_headers)
    endif()
    add_test(NAME example_${name} COMMAND ${docs_output} ${source} $<TARGET_FILE:example_${name}>
                                          ${arguments_${name}})
endforeach()
target_link_libraries(example_command_line PRIVATE odelith::cli)

add_subdirectory(embedding)
target_link_libraries(towns PRIVATE odelith_strict)
add_test(NAME example_embedding COMMAND towns)
