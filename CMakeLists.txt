cmake_minimum_required(VERSION 3.21)
project(odelith VERSION 0.1.0 DESCRIPTION "Differential equations, composed at compile time"
        LANGUAGES CXX)

option(ODELITH_BUILD_TESTS "Build the tests (needs Catch2)" OFF)
option(ODELITH_BUILD_EXAMPLES "Build the examples" OFF)
option(ODELITH_BUILD_BENCHMARKS "Build the benchmarks (needs Google Benchmark and the peers)" OFF)
option(ODELITH_INSTALL "Generate the install rules" ${PROJECT_IS_TOP_LEVEL})

include(GNUInstallDirs)

find_package(Boost 1.74 CONFIG REQUIRED)
find_package(Eigen3 CONFIG REQUIRED)
find_package(fmt CONFIG REQUIRED)
find_package(range-v3 CONFIG REQUIRED)

add_library(odelith INTERFACE)
add_library(odelith::odelith ALIAS odelith)
target_compile_features(odelith INTERFACE cxx_std_20)
target_include_directories(odelith INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                                             $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
target_link_libraries(odelith INTERFACE Boost::headers Eigen3::Eigen fmt::fmt range-v3::range-v3)

if(ODELITH_INSTALL)
    include(CMakePackageConfigHelpers)
    set(package_dir ${CMAKE_INSTALL_DATADIR}/cmake/odelith)
    file(CONFIGURE OUTPUT odelithConfig.cmake @ONLY CONTENT [[
include(CMakeFindDependencyMacro)
find_dependency(Boost 1.74 CONFIG)
find_dependency(Eigen3 CONFIG)
find_dependency(fmt CONFIG)
find_dependency(range-v3 CONFIG)
include("${CMAKE_CURRENT_LIST_DIR}/odelithTargets.cmake")
]])
    # Every release keeps earlier programs working, so any newer version will do.
    write_basic_package_version_file(odelithConfigVersion.cmake COMPATIBILITY AnyNewerVersion
                                     ARCH_INDEPENDENT)
    install(TARGETS odelith EXPORT odelithTargets)
    install(EXPORT odelithTargets NAMESPACE odelith:: DESTINATION ${package_dir})
    install(DIRECTORY include/ TYPE INCLUDE)
    install(FILES ${PROJECT_BINARY_DIR}/odelithConfig.cmake
                  ${PROJECT_BINARY_DIR}/odelithConfigVersion.cmake DESTINATION ${package_dir})
endif()

# The rest is for work on odelith itself, and reaches no consumer.
if(ODELITH_BUILD_TESTS OR ODELITH_BUILD_EXAMPLES OR ODELITH_BUILD_BENCHMARKS)
    option(ODELITH_WERROR "Treat warnings in our own programs as errors" OFF)
    set(CMAKE_CXX_STANDARD 20 CACHE STRING "The C++ standard of our own programs")
    set(CMAKE_CXX_EXTENSIONS OFF)
    set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
    add_library(odelith_strict INTERFACE)
    target_link_libraries(odelith_strict INTERFACE odelith)
    target_compile_options(odelith_strict INTERFACE
        -Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow -Wold-style-cast
        -Wnon-virtual-dtor -Wundef $<$<BOOL:${ODELITH_WERROR}>:-Werror>)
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
