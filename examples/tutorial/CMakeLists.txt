cmake_minimum_required(VERSION 3.21)
project(study LANGUAGES CXX)

set(ODELITH_COMPILED ON)
add_subdirectory(${ODELITH} odelith)

add_executable(study study.cpp)
target_link_libraries(study PRIVATE odelith::compiled)
