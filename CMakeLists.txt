cmake_minimum_required(VERSION 3.21)
project(odelith VERSION 0.1.0 DESCRIPTION "Differential equations, composed at compile time"
        LANGUAGES CXX)

option(ODELITH_BUILD_TESTS "Build the tests (needs Catch2)" OFF)
option(ODELITH_BUILD_EXAMPLES "Build the examples" OFF)
option(ODELITH_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark and the peers)" OFF)
option(ODELITH_OPENMP "Link OpenMP if the compiler has it, for odelith::Threads" ON)
option(ODELITH_COMPILED "Offer the target odelith::compiled, which builds once what needs no model" OFF)
option(ODELITH_CLI "Offer the target odelith::cli, for cli.hpp" OFF)
option(ODELITH_MPI "Offer the target odelith::mpi, for odelith::Ranks" OFF)
option(ODELITH_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(range-v3 CONFIG REQUIRED)

add_library(odelith INTERFACE)
add_library(odelith::odelith ALIAS odelith)
target_compile_features(odelith INTERFACE cxx_std_20)
set(quiet "")
if(NOT PROJECT_IS_TOP_LEVEL)
    set(quiet SYSTEM) # as an installed package is, whatever warnings its host turns on
endif()
target_include_directories(odelith ${quiet} INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                                      $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(odelith INTERFACE Boost::headers Eigen3::Eigen fmt::fmt range-v3::range-v3)

# The installed package looks for these three again, on the machine where it is used.
if(ODELITH_OPENMP)
    find_package(OpenMP QUIET COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
        target_link_libraries(odelith INTERFACE $<BUILD_INTERFACE:OpenMP::OpenMP_CXX>)
    endif()
endif()
if(ODELITH_MPI)
    set(MPI_CXX_SKIP_MPICXX ON)
    find_package(MPI REQUIRED COMPONENTS CXX)
    add_library(odelith_mpi INTERFACE)
    add_library(odelith::mpi ALIAS odelith_mpi)
    target_link_libraries(odelith_mpi INTERFACE odelith MPI::MPI_CXX)
endif()

if(ODELITH_CLI OR ODELITH_BUILD_EXAMPLES)
    find_package(CLI11 2.1 CONFIG REQUIRED)
    add_library(odelith_cli INTERFACE)
    add_library(odelith::cli ALIAS odelith_cli)
    target_link_libraries(odelith_cli INTERFACE odelith CLI11::CLI11)
endif()

if(ODELITH_COMPILED)
    include(include/odelith/compiled/targets.cmake)
endif()

if(ODELITH_INSTALL)
    include(CMakePackageConfigHelpers)
    set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/odelith)
    file(CONFIGURE OUTPUT odelithConfig.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG)
find_dependency(Eigen3 CONFIG)
find_dependency(fmt CONFIG)
find_dependency(range-v3 CONFIG)
if(NOT TARGET odelith::odelith)
    include("${CMAKE_CURRENT_LIST_DIR}/odelithTargets.cmake")
    if(ODELITH_OPENMP OR NOT DEFINED ODELITH_OPENMP)
        find_package(OpenMP QUIET COMPONENTS CXX)
        if(OpenMP_CXX_FOUND)
            target_link_libraries(odelith::odelith INTERFACE OpenMP::OpenMP_CXX)
        endif()
    endif()
endif()
if("mpi" IN_LIST odelith_FIND_COMPONENTS AND NOT TARGET odelith::mpi)
    find_dependency(MPI COMPONENTS CXX)
    add_library(odelith::mpi INTERFACE IMPORTED)
    target_link_libraries(odelith::mpi INTERFACE odelith::odelith MPI::MPI_CXX)
endif()
if("cli" IN_LIST odelith_FIND_COMPONENTS AND NOT TARGET odelith::cli)
    find_dependency(CLI11 2.1 CONFIG)
    add_library(odelith::cli INTERFACE IMPORTED)
    target_link_libraries(odelith::cli INTERFACE odelith::odelith CLI11::CLI11)
endif()
if("compiled" IN_LIST odelith_FIND_COMPONENTS)
    get_target_property(odelith_headers odelith::odelith INTERFACE_INCLUDE_DIRECTORIES)
    include("${odelith_headers}/odelith/compiled/targets.cmake")
    unset(odelith_headers)
endif()
]])
    # Every release keeps earlier programs working, so any newer version will do.
    write_basic_package_version_file(odelithConfigVersion.cmake COMPATIBILITY AnyNewerVersion
                                     ARCH_INDEPENDENT)
    install(TARGETS odelith EXPORT odelithTargets)
    install(EXPORT odelithTargets NAMESPACE odelith:: DESTINATION ${package_dir})
    install(DIRECTORY include/ TYPE INCLUDE)
    install(FILES ${PROJECT_BINARY_DIR}/odelithConfig.cmake
                  ${PROJECT_BINARY_DIR}/odelithConfigVersion.cmake DESTINATION ${package_dir})

    # Eigen's own file gives -I, under which its warnings would reach a strict build.
    get_target_property(eigen_dirs Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
    list(GET eigen_dirs 0 eigen_dir)
    file(RELATIVE_PATH to_headers ${CMAKE_INSTALL_FULL_DATADIR}/pkgconfig
         ${CMAKE_INSTALL_FULL_INCLUDEDIR})
    file(CONFIGURE OUTPUT odelith.pc @ONLY CONTENT [[
includedir=${pcfiledir}/@to_headers@

Name: odelith
Description: @PROJECT_DESCRIPTION@ (C++20)
Version: @PROJECT_VERSION@
Requires: eigen3, fmt
Cflags: -I${includedir} -isystem@eigen_dir@
]])
    install(FILES ${PROJECT_BINARY_DIR}/odelith.pc DESTINATION ${CMAKE_INSTALL_DATADIR}/pkgconfig)

    if(PROJECT_IS_TOP_LEVEL)
        set(CPACK_GENERATOR TGZ)
        set(CPACK_PACKAGE_FILE_NAME odelith-${PROJECT_VERSION})
        set(CPACK_PACKAGE_VENDOR odelith)
        set(CPACK_SOURCE_GENERATOR TGZ)
        set(CPACK_SOURCE_IGNORE_FILES "/\\.git/" "^${PROJECT_SOURCE_DIR}/build/" "^${PROJECT_BINARY_DIR}/")
        set(CPACK_VERBATIM_VARIABLES ON)
        include(CPack)
    endif()
endif()

# The rest is for work on odelith itself, and reaches no consumer.
if(ODELITH_BUILD_TESTS OR ODELITH_BUILD_EXAMPLES OR ODELITH_BUILD_BENCHMARKS)
    option(ODELITH_WERROR "Treat warnings in our own programs as errors" OFF)
    set(CMAKE_CXX_STANDARD 20 CACHE STRING "The C++ standard of our own programs")
    set(CMAKE_CXX_EXTENSIONS OFF)
    set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
    add_library(odelith_strict INTERFACE)
    target_link_libraries(odelith_strict INTERFACE odelith $<TARGET_NAME_IF_EXISTS:odelith::compiled>)
    set(warnings
        -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
        -Wnon-virtual-dtor -Wundef $<$<BOOL:${ODELITH_WERROR}>:-Werror>)
    target_compile_options(odelith_strict INTERFACE ${warnings})
    foreach(target odelith_compiled odelith_commands)
        if(TARGET ${target})
            target_compile_options(${target} PRIVATE ${warnings})
            # Its sources share many templates. clang-tidy and editors need a command for each.
            if(NOT CMAKE_EXPORT_COMPILE_COMMANDS)
                set_target_properties(${target} PROPERTIES UNITY_BUILD ON)
            endif()
        endif()
    endforeach()

    set(ODELITH_SOLVER_FLAGS "" CACHE STRING "More flags for the sources that take steps")
    set_source_files_properties(include/odelith/compiled/solve.cpp PROPERTIES
                                COMPILE_OPTIONS "${ODELITH_SOLVER_FLAGS}" SKIP_UNITY_BUILD_INCLUSION ON)
    if(TARGET odelith_commands)
        target_compile_options(odelith_commands PRIVATE ${ODELITH_SOLVER_FLAGS})
    endif()
endif()
if(ODELITH_BUILD_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
if(ODELITH_BUILD_EXAMPLES)
    add_subdirectory(examples)
endif()
if(ODELITH_BUILD_BENCHMARKS)
    add_subdirectory(benchmarks)
endif()
