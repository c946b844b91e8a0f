# A project of its own: copy this folder to start one. It builds against an installed Cham.
cmake_minimum_required(VERSION 3.25)
project(cham_example LANGUAGES CXX)

if(NOT TARGET cham::cham)
  find_package(cham 0.1 REQUIRED)
endif()

add_executable(cham_example example.cc)
target_compile_features(cham_example PRIVATE cxx_std_20)
target_link_libraries(cham_example PRIVATE cham::cham)
