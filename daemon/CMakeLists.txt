pkg_check_modules(LIBUV REQUIRED IMPORTED_TARGET libuv)
pkg_check_modules(INIH REQUIRED IMPORTED_TARGET inih)
pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET sqlite3)
pkg_check_modules(CURL REQUIRED IMPORTED_TARGET libcurl>=7.87)
pkg_check_modules(MICROHTTPD REQUIRED IMPORTED_TARGET libmicrohttpd)
pkg_check_modules(SYSTEMD REQUIRED IMPORTED_TARGET libsystemd)

set(web ${PROJECT_SOURCE_DIR}/clients/web)
file(GLOB_RECURSE assets CONFIGURE_DEPENDS RELATIVE ${web}
     ${web}/*.html ${web}/*.css ${web}/*.js ${web}/*.json ${web}/*.svg)
list(TRANSFORM assets PREPEND ${web}/ OUTPUT_VARIABLE asset_files)
add_custom_command(OUTPUT assets.c
                   COMMAND ${CMAKE_COMMAND} -DROOT=${web} "-DFILES=${assets}" -DOUTPUT=assets.c
                           -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
                   DEPENDS ${asset_files} ${PROJECT_SOURCE_DIR}/cmake/embed.cmake VERBATIM)

# Everything but main() and the nng sockets, so that the unit tests can link it.
file(GLOB sources CONFIGURE_DEPENDS *.c http/*.c ops/*.c solo/*.c sources/*.c store/*.c
     sockets/address.c)
list(REMOVE_ITEM sources ${CMAKE_CURRENT_SOURCE_DIR}/main.c)
add_library(horizon-daemon STATIC ${sources} assets.c)
target_link_libraries(horizon-daemon PUBLIC horizon-proto PkgConfig::LIBUV PkgConfig::INIH
                      PkgConfig::SQLITE PkgConfig::CURL PkgConfig::MICROHTTPD PkgConfig::SYSTEMD)

file(GLOB sockets CONFIGURE_DEPENDS sockets/*.c)
list(REMOVE_ITEM sockets ${sources})
add_executable(horizond main.c ${sockets})
target_link_libraries(horizond PRIVATE horizon-daemon)

if(HZ_CLUSTER)
  add_subdirectory(cluster)
  target_link_libraries(horizond PRIVATE horizon-cluster)
endif()
