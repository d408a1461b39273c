# Builds the C library with cargo, and the stand-ins with your compiler. It gives these targets, both to
# add_subdirectory or FetchContent, and after an installation to find_package(lcdscope):
#
#   lcdscope::lcdscope   the static library      lcdscope::arduino   the Arduino stand-ins
#   lcdscope::shared     the shared library      lcdscope::stm32     the STM32 HAL stand-ins
cmake_minimum_required(VERSION 3.20)
get_filename_component(root "${CMAKE_CURRENT_SOURCE_DIR}/../.." ABSOLUTE)
file(STRINGS "${root}/Cargo.toml" version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(lcdscope VERSION ${version} LANGUAGES C CXX)
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(LCDSCOPE_PROFILE release CACHE STRING "The profile that cargo builds with: release or dev")
set(LCDSCOPE_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
string(REPLACE dev debug profile_folder "${LCDSCOPE_PROFILE}")

set(LCDSCOPE_LIBRARIES "${LCDSCOPE_TARGET_DIR}/${profile_folder}")
set(LCDSCOPE_HEADERS "${CMAKE_CURRENT_SOURCE_DIR}/include")
set(LCDSCOPE_STAND_INS "${root}/stand-ins")
include(targets.cmake)

find_program(CARGO cargo REQUIRED)
add_custom_target(lcdscope_cargo ALL
  COMMAND "${CARGO}" build --locked --package lcdscope-c --profile ${LCDSCOPE_PROFILE} --target-dir "${LCDSCOPE_TARGET_DIR}"
  WORKING_DIRECTORY "${root}"
  BYPRODUCTS ${LCDSCOPE_FILES}
  USES_TERMINAL)
add_dependencies(lcdscope::lcdscope lcdscope_cargo)
add_dependencies(lcdscope::shared lcdscope_cargo)

# The installed files find each other from where they are, so the folder can be moved.
set(cmake_folder "${CMAKE_INSTALL_LIBDIR}/cmake/lcdscope")
file(RELATIVE_PATH LIBRARIES_TO_PREFIX "/${CMAKE_INSTALL_LIBDIR}" "/")
list(TRANSFORM LCDSCOPE_SYSTEM_LIBRARIES PREPEND "-l" OUTPUT_VARIABLE SYSTEM_FLAGS)
list(JOIN SYSTEM_FLAGS " " SYSTEM_FLAGS)
configure_file(lcdscope.pc.in lcdscope.pc @ONLY)
configure_file(lcdscopeConfig.cmake.in lcdscopeConfig.cmake @ONLY)
write_basic_package_version_file(lcdscopeConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${LCDSCOPE_FILES} DESTINATION "${CMAKE_INSTALL_LIBDIR}")
install(FILES include/lcdscope.h DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY "${LCDSCOPE_STAND_INS}" DESTINATION "${CMAKE_INSTALL_DATADIR}/lcdscope")
install(FILES "${CMAKE_CURRENT_BINARY_DIR}/lcdscope.pc" DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
install(FILES targets.cmake "${CMAKE_CURRENT_BINARY_DIR}/lcdscopeConfig.cmake"
  "${CMAKE_CURRENT_BINARY_DIR}/lcdscopeConfigVersion.cmake" DESTINATION "${cmake_folder}")
