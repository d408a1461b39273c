cmake_minimum_required(VERSION 3.20)
project(display_test C CXX)
find_package(lcdscope REQUIRED)
enable_testing()

add_executable(greeting greeting.cpp)
target_include_directories(greeting PRIVATE ../platformio_test/lib/backpack)
target_link_libraries(greeting lcdscope::arduino)
add_test(greeting greeting)
