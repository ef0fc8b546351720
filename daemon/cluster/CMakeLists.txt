pkg_check_modules(NATS IMPORTED_TARGET libnats>=3.4) # Debian's CMake config for it is broken
if(NOT NATS_FOUND)
  message(FATAL_ERROR "libnats was not found; install it, or leave clusters out with -DHZ_CLUSTER=OFF")
endif()
pkg_check_modules(ZLIB REQUIRED IMPORTED_TARGET zlib)

file(GLOB sources CONFIGURE_DEPENDS *.c)
add_library(horizon-cluster STATIC ${sources})
target_link_libraries(horizon-cluster PUBLIC horizon-daemon PkgConfig::NATS PRIVATE PkgConfig::ZLIB)
target_compile_definitions(horizon-cluster INTERFACE HZD_WITH_CLUSTER)
