find_package(benchmark REQUIRED)
find_package(GSL REQUIRED)
find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
find_library(SUNDIALS_CORE_LIBRARY sundials_core) # from SUNDIALS 7 on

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
    target_link_libraries(bench_${flavour} PRIVATE odelith_strict benchmark::benchmark GSL::gsl
        ${CVODE_LIBRARY} $<$<BOOL:${SUNDIALS_CORE_LIBRARY}>:${SUNDIALS_CORE_LIBRARY}>)
endforeach()

add_subdirectory(inference)
