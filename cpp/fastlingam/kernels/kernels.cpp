// Compiled once per instruction set; the build sets the table's name and the vector width.
#include "fastlingam/kernels/kernels.hpp"

#include "fastlingam/kernels/contrast.hpp"
#include "fastlingam/kernels/density.hpp"
#include "fastlingam/kernels/entropy.hpp"
#include "fastlingam/kernels/expansion.hpp"
#include "fastlingam/kernels/gaussian.hpp"
#include "fastlingam/kernels/products.hpp"
#include "fastlingam/kernels/shortest_path.hpp"

namespace fastlingam {
namespace {

template <class T>
constexpr TypedKernels<T> kTyped = {cross<T>, combine<T>, entropy<T>, pair_entropy<T>, contrast<T>};

constexpr Kernels kTable = {
    FASTLINGAM_KERNELS_NAME,
    kTyped<float>,
    kTyped<double>,
    eliminate,
    residual_entropy<float>,
    expand,
    fourth_powers,
    gaussian_column,
    joint_gaussian_column,
    dot,
    axpy,
    subtract_sum,
    relax,
    least_difference,
    total_magnitude,
    clipped_sum,
    clipped_distance,
    warped_histogram,
    sum_of_logs,
    log_sum_exp,
    project_out,
    scaled_ratios,
};

}  // namespace

const Kernels& FASTLINGAM_KERNELS_GETTER() { return kTable; }

}  // namespace fastlingam
