# A project of its own, built against an installed dcsweep: see docs/extending.md.
cmake_minimum_required(VERSION 3.20)
project(dcsweep_examples LANGUAGES CXX)

find_package(dcsweep REQUIRED)

add_executable(solve_once solve_once.cpp)
target_link_libraries(solve_once PRIVATE dcsweep::solver)

find_package(Eigen3 REQUIRED NO_MODULE)
add_executable(sparse_regression sparse_regression.cpp)
target_link_libraries(sparse_regression PRIVATE dcsweep::main Eigen3::Eigen)

add_executable(own_parts own_parts.cpp)
target_link_libraries(own_parts PRIVATE dcsweep::main)
