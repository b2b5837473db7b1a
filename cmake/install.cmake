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

# Records how Eigen allocates under these flags, for the check in linalg/matrix.hpp.
include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_INCLUDES ${FASTLINGAM_EIGEN_DIR})
set(CMAKE_REQUIRED_DEFINITIONS -DEIGEN_MAX_ALIGN_BYTES=16)
set(CMAKE_REQUIRED_QUIET ON)
set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
unset(FASTLINGAM_PLAIN_MALLOC CACHE)
check_cxx_source_compiles("
  #include <Eigen/Core>
  int main() { static_assert(EIGEN_MALLOC_ALREADY_ALIGNED, \"\"); }" FASTLINGAM_PLAIN_MALLOC)
target_compile_definitions(fastlingam INTERFACE
  $<INSTALL_INTERFACE:FASTLINGAM_PLAIN_MALLOC=$<BOOL:${FASTLINGAM_PLAIN_MALLOC}>>)
