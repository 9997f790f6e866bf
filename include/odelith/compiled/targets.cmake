# Defines odelith::compiled. The installed package reads this file too, and so builds the library in
# the user's project: all files that include odelith must share their -march and their Eigen.
set(odelith_sources ${CMAKE_CURRENT_LIST_DIR})
if(NOT TARGET odelith::compiled)
    add_library(odelith_compiled STATIC EXCLUDE_FROM_ALL ${odelith_sources}/analysis.cpp
                ${odelith_sources}/estimation.cpp ${odelith_sources}/io.cpp
                ${odelith_sources}/linear_algebra.cpp ${odelith_sources}/solve.cpp)
    add_library(odelith::compiled ALIAS odelith_compiled)
    target_compile_definitions(odelith_compiled PUBLIC ODELITH_COMPILED)
    target_link_libraries(odelith_compiled PUBLIC odelith::odelith)
    set_target_properties(odelith_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
endif()

# Apart, so that only a program with a command line waits for them.
if(TARGET odelith::cli AND NOT TARGET odelith_commands)
    add_library(odelith_commands STATIC EXCLUDE_FROM_ALL ${odelith_sources}/command_flows.cpp
                ${odelith_sources}/command_kernels.cpp ${odelith_sources}/command_methods.cpp
                ${odelith_sources}/commands.cpp)
    target_link_libraries(odelith_commands PUBLIC odelith::compiled CLI11::CLI11)
    set_target_properties(odelith_commands PROPERTIES POSITION_INDEPENDENT_CODE ON)
endif()
if(TARGET odelith::cli)
    get_target_property(odelith_cli_target odelith::cli ALIASED_TARGET)
    if(NOT odelith_cli_target)
        set(odelith_cli_target odelith::cli)
    endif()
    set_property(TARGET ${odelith_cli_target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES odelith_commands)
    unset(odelith_cli_target)
endif()
unset(odelith_sources)
