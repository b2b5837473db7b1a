# Installs the core for C++ users: find_package(fastlingam) gives the target fastlingam::fastlingam.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/fastlingam)

install(TARGETS fastlingam EXPORT fastlingam-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY cpp/fastlingam DESTINATION ${CMAKE_INSTALL_INCLUDEDIR} FILES_MATCHING PATTERN *.hpp)
install(EXPORT fastlingam-targets NAMESPACE fastlingam:: DESTINATION ${package_dir})

configure_file(cmake/fastlingam-config.cmake.in fastlingam-config.cmake @ONLY)
write_basic_package_version_file(fastlingam-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/fastlingam-config.cmake
              ${PROJECT_BINARY_DIR}/fastlingam-config-version.cmake DESTINATION ${package_dir})
