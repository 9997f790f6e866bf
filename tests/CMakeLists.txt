find_package(Catch2 REQUIRED)

add_library(test_support STATIC support/main.cpp)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(test_support PUBLIC odelith_strict Catch2::Catch2)

# A precompiled header loses the pragmas of platform/quiet_intrinsics.hpp, and this does their work.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12.3)
    target_compile_options(odelith_strict INTERFACE -Wno-init-self)
endif()

add_library(test_headers OBJECT support/allocations.cpp)
target_link_libraries(test_headers PRIVATE test_support)
target_precompile_headers(test_headers PRIVATE support/catch.hpp <filesystem> <odelith/odelith.hpp>)

function(add_program name)
    add_executable(${name} ${ARGN})
    target_link_libraries(${name} PRIVATE test_support)
    target_precompile_headers(${name} REUSE_FROM test_headers)
endfunction()

set(ODELITH_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH "The folder of the real case counts")

function(add_test_program name label)
    add_program(${name} ${ARGN})
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 1200 ENVIRONMENT
        "LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.supp;ODELITH_DATA=${ODELITH_DATA}")
endfunction()

file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "^(cli|compile_fail|composition|consumer|fuzz|mpi|portability|support)/")

# These compile as one, since each would spend most of its time on Eigen's eigenvalue solver.
set(analyses analysis/equilibria.cpp analysis/reproduction.cpp analysis/stable_steps.cpp
             analysis/branches.cpp analysis/linear_algebra.cpp analysis/infections.cpp
             analysis/time_dependence.cpp analysis/stability_regions.cpp)
list(REMOVE_ITEM sources ${analyses})
add_test_program(analysis_equilibria unit ${analyses})
if(NOT CMAKE_EXPORT_COMPILE_COMMANDS) # clang-tidy and editors need a command for each file
    set_target_properties(analysis_equilibria PROPERTIES UNITY_BUILD ON)
endif()

# Unoptimised and with sanitizers, these take minutes.
option(ODELITH_TEST_LONG "Build the tests that are long numerical checks" ON)
if(NOT ODELITH_TEST_LONG)
    list(REMOVE_ITEM sources fit/estimation.cpp fit/sensitivities.cpp methods/fractional_radau.cpp
         methods/standard_problems.cpp methods/stiff.cpp posterior/models.cpp scalars/reals.cpp
         solve/drawn_epidemics.cpp solve/error_control.cpp solve/large_states.cpp)
endif()

# A target for each file: that of methods/multistep.cpp is methods_multistep. That of a joined file
# is built only on request.
option(ODELITH_TEST_JOINED "Compile the test files of a folder several at a time" OFF)
include(support/joined_tests.cmake)
set(counting_allocations solve_allocations solve_run_time_sizes erased_erasure fit_run_time_sizes
                         methods_sparse_jacobians)
set(joined "")
foreach(source IN LISTS sources)
    string(REGEX REPLACE "(.*)/(.*)\\.cpp" "\\1_\\2" name ${source})
    can_join(${source} joins)
    if(name IN_LIST counting_allocations)
        add_test_program(${name} unit ${source})
        target_link_libraries(${name} PRIVATE test_headers)
    elseif(ODELITH_TEST_JOINED AND joins)
        add_program(${name} EXCLUDE_FROM_ALL ${source})
        list(APPEND joined ${source})
    else()
        add_test_program(${name} unit ${source})
    endif()
endforeach()
add_joined_tests(${joined})

option(ODELITH_TEST_COMPOSITION "Test the grid of methods, scalars, outputs and callers" ON)
if(ODELITH_TEST_COMPOSITION)
    foreach(scalar float double long_double multiprecision)
        add_test_program(composition_${scalar} composition composition/${scalar}.cpp)
    endforeach()
endif()

if(ODELITH_BUILD_EXAMPLES)
    set(scripts ${CMAKE_CURRENT_SOURCE_DIR}/cli)
    add_test(NAME cli_commands COMMAND ${scripts}/commands $<TARGET_FILE:dengue>
                                       $<TARGET_FILE:example_command_line> $<TARGET_FILE:dengue_studies>)
    add_test(NAME cli_memory COMMAND ${scripts}/memory $<TARGET_FILE:dengue> $<TARGET_FILE:example_command_line>)
    add_test(NAME cli_words COMMAND ${scripts}/words $<TARGET_FILE:example_command_line> ${PROJECT_VERSION})
    add_executable(cli_ring cli/ring.cpp)
    target_include_directories(cli_ring PRIVATE .)
    target_link_libraries(cli_ring PRIVATE odelith_strict odelith::cli)
    add_test(NAME cli_vectors COMMAND ${scripts}/vectors $<TARGET_FILE:cli_ring>)
    add_test(NAME cli_flows COMMAND ${scripts}/flows $<TARGET_FILE:cli_ring>)
    add_test(NAME cli_algebraic COMMAND ${scripts}/algebraic $<TARGET_FILE:cli_ring>)
    add_test(NAME cli_real_data COMMAND ${scripts}/real_data $<TARGET_FILE:dengue> ${ODELITH_DATA})
    set_tests_properties(cli_real_data PROPERTIES SKIP_RETURN_CODE 77)
endif()

if(ODELITH_MPI)
    add_executable(mpi_ranks mpi/ranks.cpp)
    target_link_libraries(mpi_ranks PRIVATE test_support odelith::mpi)
    add_test(NAME mpi_ranks COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:mpi_ranks>)
    add_test(NAME mpi_single COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 env TEST_MPI_THREAD_SINGLE=1 $<TARGET_FILE:mpi_ranks> "[single]")
    # Open MPI's settings for two ranks in shared memory, on any number of cores and in a container.
    set_tests_properties(mpi_ranks mpi_single PROPERTIES PROCESSORS 2 TIMEOUT 120 ENVIRONMENT
        "OMPI_MCA_rmaps_base_oversubscribe=1;OMPI_MCA_hwloc_base_binding_policy=none;OMPI_MCA_btl=self,vader;\
OMPI_MCA_btl_vader_single_copy_mechanism=none;OMPI_MCA_oob_tcp_if_include=lo;OMPI_MCA_plm=isolated;\
OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
endif()

# The other libraries are parsed once. Our own headers are not, as their order shapes the messages.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(prelude ${CMAKE_CURRENT_BINARY_DIR}/libraries.hpp)
    configure_file(support/libraries.hpp ${prelude} COPYONLY)
    add_test(NAME compile_fail_prelude COMMAND_EXPAND_LISTS COMMAND ${CMAKE_CXX_COMPILER} -std=c++20
             "-I$<JOIN:$<TARGET_PROPERTY:test_support,INCLUDE_DIRECTORIES>,;-I>" ${prelude})
    set_tests_properties(compile_fail_prelude PROPERTIES FIXTURES_SETUP prelude LABELS compile_fail)
endif()

file(GLOB mistakes CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source IN LISTS mistakes)
    cmake_path(GET source STEM name)
    add_test(NAME compile_fail_${name} COMMAND ${CMAKE_COMMAND} -DSOURCE=${source}
             -DCOMPILER=${CMAKE_CXX_COMPILER} -DCOMPILER_ID=${CMAKE_CXX_COMPILER_ID}
             "-DINCLUDES=$<TARGET_PROPERTY:test_support,INCLUDE_DIRECTORIES>"
             -DPRELUDE=${prelude} -P ${CMAKE_CURRENT_SOURCE_DIR}/support/check_mistake.cmake)
    set_tests_properties(compile_fail_${name} PROPERTIES LABELS compile_fail FIXTURES_REQUIRED prelude)
endforeach()

option(ODELITH_TEST_HEADERS "Offer the targets that compile each header alone" OFF)
if(ODELITH_TEST_HEADERS)
    include(support/headers_alone.cmake)
endif()

foreach(check docs_listings docs_reference include_layers)
    add_test(NAME ${check} COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P
                                   ${CMAKE_CURRENT_SOURCE_DIR}/support/${check}.cmake)
endforeach()
