# Compiles the kernels once per instruction set, into the target fastlingam.
function(add_kernels getter name vector_bytes)
  set(flags -O3 -ffp-contract=fast -fno-math-errno ${ARGN})
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # Without these, GCC undoes the interleaving of independent chains of multiplications.
    list(APPEND flags -fschedule-insns -fsched-pressure -fno-tree-ter)
    if(WIN32 AND vector_bytes GREATER 16)
      # There GCC spills wide vectors as if the stack were aligned for them, and it is not.
      list(APPEND flags -Wa,-muse-unaligned-vector-move)
    endif()
  elseif(MSVC)
    list(TRANSFORM flags PREPEND "/clang:")
  endif()
  add_library(${getter} OBJECT cpp/fastlingam/kernels/kernels.cpp)
  target_include_directories(${getter} PRIVATE cpp)
  target_compile_options(${getter} PRIVATE ${flags})
  target_compile_definitions(${getter} PRIVATE FASTLINGAM_KERNELS_GETTER=${getter}
    FASTLINGAM_KERNELS_NAME="${name}" FASTLINGAM_VECTOR_BYTES=${vector_bytes})
  target_sources(fastlingam PRIVATE $<TARGET_OBJECTS:${getter}>)
endfunction()

# A wider value runs the AVX-512 code's logic on a CPU that lacks it.
set(FASTLINGAM_BASELINE_BYTES 16 CACHE STRING "Vector width of the baseline kernels, for testing")
mark_as_advanced(FASTLINGAM_BASELINE_BYTES)
add_kernels(baseline_kernels baseline ${FASTLINGAM_BASELINE_BYTES} -Wno-psabi)

include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" FASTLINGAM_X86)
if(FASTLINGAM_X86)
  add_kernels(avx2_kernels avx2 32 -mavx2 -mfma)
  add_kernels(avx512_kernels avx512 64 -mavx512f -mavx512dq -mfma -mprefer-vector-width=512)
  target_compile_definitions(fastlingam PRIVATE FASTLINGAM_X86_KERNELS)
endif()
