file(GLOB studies CONFIGURE_DEPENDS dengue/*.cpp)
add_executable(dengue ${studies})
target_link_libraries(dengue PRIVATE odelith_strict)
set_target_properties(dengue PROPERTIES RUNTIME_OUTPUT_DIRECTORY dengue)
add_test(NAME dengue_studies COMMAND dengue studies)

# The programs that the README and the docs quote.
file(GLOB listings CONFIGURE_DEPENDS *.cpp)
foreach(source IN LISTS listings)
    cmake_path(GET source STEM name)
    add_executable(example_${name} ${source})
    target_link_libraries(example_${name} PRIVATE odelith_strict)
    add_test(NAME example_${name} COMMAND example_${name})
endforeach()
