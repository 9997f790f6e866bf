foreach(group stiff large smooth sweeps fractional tableaus algebraic adams delays kernels)
    add_executable(peers_${group} EXCLUDE_FROM_ALL ${group}.cpp)
    target_link_libraries(peers_${group} PRIVATE bench_harness)
endforeach()
target_sources(peers_delays PRIVATE ../heap.cpp)
target_sources(peers_kernels PRIVATE ../heap.cpp)
link_sundials(peers_stiff cvode sunlinsolklu)
link_sundials(peers_large cvode sunlinsolklu)
link_sundials(peers_tableaus arkode)
link_sundials(peers_algebraic ida)
link_sundials(peers_adams cvode)

add_executable(peers_rk4 EXCLUDE_FROM_ALL ../fixed_step.cpp ../host_vector_peer.cpp
               ../age_structure.cpp ../age_structure_peer.cpp)
target_link_libraries(peers_rk4 PRIVATE bench_harness GSL::gsl)
# Editors and clang-tidy already have a command for each of those.
set_target_properties(peers_rk4 PROPERTIES EXPORT_COMPILE_COMMANDS OFF)

# heyoka's headers need the compiler and the Boost that it was built with.
set(ODELITH_HEYOKA "" CACHE PATH "The conda prefix of heyoka and its g++")
if(ODELITH_HEYOKA)
    find_program(conda_cxx ${CMAKE_SYSTEM_PROCESSOR}-conda-linux-gnu-g++ PATHS ${ODELITH_HEYOKA}/bin
                 NO_DEFAULT_PATH NO_CACHE REQUIRED)
    set(library ${CMAKE_CURRENT_BINARY_DIR}/libheyoka_peer.so)
    add_custom_command(OUTPUT ${library} DEPENDS heyoka/integrator.cpp heyoka/integrator.hpp
        COMMAND ${conda_cxx} -std=c++23 -O2 -DNDEBUG -shared -fPIC -isystem ${ODELITH_HEYOKA}/include
                ${CMAKE_CURRENT_SOURCE_DIR}/heyoka/integrator.cpp -o ${library} -L${ODELITH_HEYOKA}/lib
                -lheyoka -lfmt -Wl,-rpath,${ODELITH_HEYOKA}/lib)
    add_custom_target(heyoka_peer DEPENDS ${library})
    foreach(program peers_smooth peers_sweeps)
        add_dependencies(${program} heyoka_peer)
        target_compile_definitions(${program} PRIVATE BENCH_HEYOKA)
        target_link_libraries(${program} PRIVATE ${library})
        # The program must load the prefix's libstdc++, which is newer than the one that it links.
        target_link_options(${program} PRIVATE LINKER:-rpath,${ODELITH_HEYOKA}/lib
                            LINKER:-rpath,${CMAKE_CURRENT_BINARY_DIR} LINKER:--allow-shlib-undefined)
    endforeach()
endif()
