cmake_minimum_required(VERSION 3.20)
project(fit_weather LANGUAGES CXX)

find_package(fastlingam REQUIRED)
add_executable(fit_weather fit_weather.cpp)
target_link_libraries(fit_weather PRIVATE fastlingam::fastlingam)
