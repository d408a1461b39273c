# The targets, from the folders LCDSCOPE_LIBRARIES, LCDSCOPE_HEADERS and LCDSCOPE_STAND_INS.
if(TARGET lcdscope::lcdscope)
  return()
endif()

set(lcdscope_static "${LCDSCOPE_LIBRARIES}/${CMAKE_STATIC_LIBRARY_PREFIX}lcdscope_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(WIN32)
  set(lcdscope_shared "${LCDSCOPE_LIBRARIES}/lcdscope_c.dll")
  set(lcdscope_imports "${LCDSCOPE_LIBRARIES}/${CMAKE_STATIC_LIBRARY_PREFIX}lcdscope_c.dll${CMAKE_STATIC_LIBRARY_SUFFIX}")
  set(LCDSCOPE_SYSTEM_LIBRARIES ntdll userenv ws2_32 bcrypt dbghelp)
else()
  set(lcdscope_shared "${LCDSCOPE_LIBRARIES}/liblcdscope_c${CMAKE_SHARED_LIBRARY_SUFFIX}")
  set(LCDSCOPE_SYSTEM_LIBRARIES pthread m ${CMAKE_DL_LIBS})
endif()
set(LCDSCOPE_FILES ${lcdscope_static} ${lcdscope_shared} ${lcdscope_imports})

add_library(lcdscope::lcdscope STATIC IMPORTED GLOBAL)
set_target_properties(lcdscope::lcdscope PROPERTIES IMPORTED_LOCATION "${lcdscope_static}")
target_include_directories(lcdscope::lcdscope INTERFACE "${LCDSCOPE_HEADERS}")
target_link_libraries(lcdscope::lcdscope INTERFACE ${LCDSCOPE_SYSTEM_LIBRARIES})

add_library(lcdscope::shared SHARED IMPORTED GLOBAL)
set_target_properties(lcdscope::shared PROPERTIES
  IMPORTED_LOCATION "${lcdscope_shared}" IMPORTED_IMPLIB "${lcdscope_imports}" IMPORTED_NO_SONAME TRUE)
target_include_directories(lcdscope::shared INTERFACE "${LCDSCOPE_HEADERS}")

# The stand-ins are compiled as part of the program that uses them, with its compiler and its flags.
foreach(lcdscope_kind arduino stm32)
  file(GLOB lcdscope_sources "${LCDSCOPE_STAND_INS}/${lcdscope_kind}/*.c*")
  add_library(lcdscope::${lcdscope_kind} INTERFACE IMPORTED GLOBAL)
  target_sources(lcdscope::${lcdscope_kind} INTERFACE ${lcdscope_sources} "${LCDSCOPE_STAND_INS}/board_linked.c")
  target_include_directories(lcdscope::${lcdscope_kind} INTERFACE "${LCDSCOPE_STAND_INS}" "${LCDSCOPE_STAND_INS}/${lcdscope_kind}")
  target_link_libraries(lcdscope::${lcdscope_kind} INTERFACE lcdscope::lcdscope)
endforeach()
target_compile_definitions(lcdscope::arduino INTERFACE ARDUINO=10819 F_CPU=16000000L LCDSCOPE)
target_include_directories(lcdscope::stm32 INTERFACE "${LCDSCOPE_STAND_INS}/stm32/families")
