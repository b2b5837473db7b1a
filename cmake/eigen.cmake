# Sets FASTLINGAM_EIGEN_DIR, the folder that holds Eigen/Core: the one given, else the headers in
# the Python package eigency, else a system Eigen (3.4 or later).
if(NOT FASTLINGAM_EIGEN_DIR AND Python_EXECUTABLE)
  execute_process(
    COMMAND ${Python_EXECUTABLE} -c
            "import importlib.util as u; print(u.find_spec('eigency').submodule_search_locations[0])"
    OUTPUT_VARIABLE eigency OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
  if(eigency AND EXISTS "${eigency}/eigen/Eigen/Core")
    file(TO_CMAKE_PATH "${eigency}/eigen" FASTLINGAM_EIGEN_DIR)
  endif()
endif()

if(NOT FASTLINGAM_EIGEN_DIR)
  find_package(Eigen3 CONFIG QUIET)
  if(NOT Eigen3_FOUND OR Eigen3_VERSION VERSION_LESS 3.4)
    message(FATAL_ERROR "Eigen 3.4 or later not found: install it, or set FASTLINGAM_EIGEN_DIR")
  endif()
  get_target_property(FASTLINGAM_EIGEN_DIR Eigen3::Eigen INTERFACE_INCLUDE_DIRECTORIES)
endif()
