cmake_minimum_required(VERSION 3.21)
project(towns LANGUAGES CXX)

if(NOT TARGET odelith::odelith)
    find_package(odelith REQUIRED)
endif()
find_package(Threads REQUIRED)

add_executable(towns main.cpp town.cpp)
target_link_libraries(towns PRIVATE odelith::odelith Threads::Threads)
