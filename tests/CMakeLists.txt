pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} unit/*.c)
if(NOT HZ_CLUSTER)
  list(FILTER sources EXCLUDE REGEX "^unit/cluster/")
endif()
add_executable(unit-tests ${sources})
target_compile_definitions(unit-tests PRIVATE HZ_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_link_libraries(unit-tests PRIVATE horizon-daemon horizon-cli horizon-proto PkgConfig::CRITERION
                      $<TARGET_NAME_IF_EXISTS:horizon-cluster>)
