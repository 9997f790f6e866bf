find_package(Catch2 REQUIRED)

add_library(test_support STATIC support/main.cpp)
target_include_directories(test_support PUBLIC . ${PROJECT_SOURCE_DIR}/examples)
target_link_libraries(test_support PUBLIC odelith_strict Catch2::Catch2)

# Only other libraries' headers are precompiled, so that a change to ours rebuilds only its users.
add_library(test_headers OBJECT support/allocations.cpp)
target_link_libraries(test_headers PRIVATE test_support)
target_precompile_headers(test_headers PRIVATE support/catch.hpp
    <Eigen/Core> <Eigen/LU> <boost/hana/accessors.hpp> <boost/hana/define_struct.hpp> <filesystem>
    <fmt/format.h> <range/v3/view/facade.hpp> <range/v3/view/transform.hpp>)

# One program for each file: methods/multistep.cpp is the target and the test methods_multistep.
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*.cpp)
list(FILTER sources EXCLUDE REGEX "^(compile_fail|consumer|fuzz|mpi|support)/")
foreach(source IN LISTS sources)
    string(REGEX REPLACE "(.*)/(.*)\\.cpp" "\\1_\\2" name ${source})
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE test_support)
    target_precompile_headers(${name} REUSE_FROM test_headers)
    add_test(NAME ${name} COMMAND ${name})
    set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 1200 ENVIRONMENT
                         LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/support/leaks.supp)
endforeach()
target_link_libraries(solve_allocations PRIVATE test_headers)

if(ODELITH_BUILD_EXAMPLES)
    set(ODELITH_DATA ${PROJECT_SOURCE_DIR}/../shared/data CACHE PATH "The folder of the real case counts")
    set(scripts ${CMAKE_CURRENT_SOURCE_DIR}/cli)
    add_test(NAME cli_commands COMMAND ${scripts}/commands $<TARGET_FILE:dengue>
                                       $<TARGET_FILE:example_command_line>)
    add_test(NAME cli_real_data COMMAND ${scripts}/real_data $<TARGET_FILE:dengue> ${ODELITH_DATA})
    set_tests_properties(cli_real_data PROPERTIES SKIP_RETURN_CODE 77)
endif()

if(ODELITH_MPI)
    add_executable(mpi_ranks mpi/ranks.cpp)
    target_link_libraries(mpi_ranks PRIVATE test_support odelith::mpi)
    add_test(NAME mpi_ranks COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:mpi_ranks>)
    # Open MPI's settings for two ranks in shared memory, on any number of cores and in a container.
    set_tests_properties(mpi_ranks PROPERTIES PROCESSORS 2 TIMEOUT 120 ENVIRONMENT
        "OMPI_MCA_rmaps_base_oversubscribe=1;OMPI_MCA_hwloc_base_binding_policy=none;OMPI_MCA_btl=self,vader;\
OMPI_MCA_btl_vader_single_copy_mechanism=none;OMPI_MCA_oob_tcp_if_include=lo;OMPI_MCA_plm=isolated;\
OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")
endif()

# Each of these must not compile, and its first error must be the one on its first line.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    set(first_error_only -fmax-errors=1)
else()
    set(first_error_only -ferror-limit=1)
endif()
file(GLOB mistakes CONFIGURE_DEPENDS compile_fail/*.cpp)
foreach(source IN LISTS mistakes)
    cmake_path(GET source STEM name)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${source})
    file(STRINGS ${source} expected LIMIT_COUNT 1)
    string(REPLACE "// Expect: " "" expected "${expected}")
    add_test(NAME compile_fail_${name} COMMAND_EXPAND_LISTS
             COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -fsyntax-only ${first_error_only} ${source}
                     "-I$<JOIN:$<TARGET_PROPERTY:test_support,INCLUDE_DIRECTORIES>,;-I>")
    set_tests_properties(compile_fail_${name} PROPERTIES LABELS compile_fail
                         PASS_REGULAR_EXPRESSION "error: [^\n]*odelith: [^\n]*${expected}")
endforeach()

# Not built by default: each header in a translation unit of its own.
file(GLOB_RECURSE headers RELATIVE ${PROJECT_SOURCE_DIR}/include CONFIGURE_DEPENDS
     ${PROJECT_SOURCE_DIR}/include/*.hpp)
foreach(target public_headers_alone inner_headers_alone)
    add_library(${target} OBJECT EXCLUDE_FROM_ALL)
    target_link_libraries(${target} PRIVATE odelith_strict $<TARGET_NAME_IF_EXISTS:odelith::mpi>)
endforeach()
foreach(header IN LISTS headers)
    file(CONFIGURE OUTPUT alone/${header}.cpp CONTENT "#include <${header}>\n")
    set(kind inner)
    if(header MATCHES "^odelith/(models/)?[^/]*$")
        set(kind public)
    endif()
    target_sources(${kind}_headers_alone PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/alone/${header}.cpp)
endforeach()

add_test(NAME docs_listings COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR} -P
                                    ${CMAKE_CURRENT_SOURCE_DIR}/support/check_listings.cmake)
