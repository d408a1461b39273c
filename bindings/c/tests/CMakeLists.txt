# The tests of the installed library and its stand-ins. `.ci/c` runs them.
cmake_minimum_required(VERSION 3.20)
project(lcdscope_tests C CXX)
set(CMAKE_C_STANDARD 99)
set(CMAKE_CXX_STANDARD 11)
# Otherwise the stand-ins' headers would count as the system's, and get no warnings.
set(CMAKE_NO_SYSTEM_FROM_IMPORTED TRUE)
find_package(lcdscope REQUIRED)
enable_testing()

set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
add_compile_options(-Wall -Wextra -Wpedantic -Werror ${sanitizers})
add_link_options(${sanitizers})

function(add_lcdscope_test target source)
  add_executable(${target} ${source})
  target_link_libraries(${target} lcdscope::${target})
  add_test(${target} ${target})
endfunction()

add_lcdscope_test(lcdscope library.c)
add_lcdscope_test(shared library.c)
add_lcdscope_test(arduino arduino.cpp)
add_lcdscope_test(stm32 stm32.c)
