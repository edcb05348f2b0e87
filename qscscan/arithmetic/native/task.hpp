// What the Python module hands to a kernel. Plain data only: every instruction set compiles this header.
#pragma once

#include <cstddef>

namespace qscscan {

constexpr int kMaxAxes = 8;
constexpr int kMaxLimbs = 12;

// A strided view of multi-double numbers, already broadcast to the output. Strides count doubles.
struct Operand {
    const double* data;
    int parts;  // 1 for real numbers, 2 for complex ones, 0 for an absent operand
    std::ptrdiff_t part_stride, limb_stride, sum_stride, stride[kMaxAxes];
};

// out = addend + sign * sum over `terms` of a * b. Without b, out = addend + sign * a. `out` is contiguous.
struct Task {
    Operand a, b, addend;
    double* out;
    double sign;
    int parts, limbs, axes;
    std::ptrdiff_t terms, size, extent[kMaxAxes];
};

namespace portable { void run(const Task& task); }
namespace avx2 { void run(const Task& task); }
namespace avx512 { void run(const Task& task); }

}  // namespace qscscan
