find_package(benchmark REQUIRED)
find_package(GSL REQUIRED)

set(ODELITH_BENCHMARK_FLAVOURS "native;avx2;plain" CACHE STRING "The sets of flags to offer")
set(flags_native -O3 -march=native)
set(flags_avx2 -O3 -march=x86-64-v3)
set(flags_plain -O2)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
# The uBLAS of Boost 1.74 does not compile as C++20.
set_source_files_properties(rosenbrock4.cpp PROPERTIES
                            COMPILE_OPTIONS "-std=c++17;-Wno-deprecated-declarations")
foreach(flavour IN LISTS ODELITH_BENCHMARK_FLAVOURS)
    list(JOIN flags_${flavour} " " flags_text)
    add_executable(bench_${flavour} EXCLUDE_FROM_ALL ${sources})
    target_compile_options(bench_${flavour} PRIVATE ${flags_${flavour}})
    target_compile_definitions(bench_${flavour} PRIVATE NDEBUG BENCH_FLAGS="${flags_text}")
    target_include_directories(bench_${flavour} PRIVATE ../examples ../tests)
    target_link_libraries(bench_${flavour} PRIVATE odelith_strict benchmark::benchmark GSL::gsl)
endforeach()

# The programs of the two folders are built for this processor only.
add_library(bench_flags INTERFACE)
list(JOIN flags_native " " flags_text)
target_compile_options(bench_flags INTERFACE ${flags_native})
target_compile_definitions(bench_flags INTERFACE NDEBUG BENCH_FLAGS="${flags_text}")
target_include_directories(bench_flags INTERFACE . ../examples ../tests)
target_link_libraries(bench_flags INTERFACE odelith_strict)

add_library(bench_harness OBJECT EXCLUDE_FROM_ALL harness.cpp)
target_link_libraries(bench_harness PUBLIC bench_flags benchmark::benchmark)

# Debian builds SUNDIALS without optimisation, so its headers serve only to lint these programs.
set(ODELITH_SUNDIALS "" CACHE PATH "The prefix of the SUNDIALS to race")
add_library(bench_sundials INTERFACE)
if(ODELITH_SUNDIALS)
    target_include_directories(bench_sundials SYSTEM INTERFACE ${ODELITH_SUNDIALS}/include)
    target_compile_definitions(bench_sundials INTERFACE BENCH_SUNDIALS)
    # Set by hand, since CMake would warn that the prefix has a libgomp too.
    target_link_options(bench_sundials INTERFACE LINKER:-rpath,${ODELITH_SUNDIALS}/lib)
endif()
find_path(klu_folder klu.h HINTS ${ODELITH_SUNDIALS}/include PATH_SUFFIXES suitesparse NO_CACHE REQUIRED)
target_include_directories(bench_sundials SYSTEM INTERFACE ${klu_folder})
set(CMAKE_SKIP_BUILD_RPATH ON)

function(link_sundials target)
    target_link_libraries(${target} PRIVATE bench_sundials)
    if(ODELITH_SUNDIALS)
        foreach(part ${ARGN} core)
            target_link_libraries(${target} PRIVATE ${ODELITH_SUNDIALS}/lib/libsundials_${part}.so)
        endforeach()
    endif()
endfunction()

add_subdirectory(inference)
add_subdirectory(peers)
