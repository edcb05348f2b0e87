// The one kernel: a broadcast sum of products of multi-double numbers. Compiled once for each instruction set.
//
// A number is a sum of limbs, each about 2^-53 of the one before. A product of limbs i and j belongs to level i + j.
// It is added to that level of the accumulator without error, and what is left over falls to the next level. Only
// the last level rounds.
#include "lanes.hpp"
#include "task.hpp"

#define UNROLL _Pragma("GCC unroll 4")

namespace qscscan::QSCSCAN_ISA {
namespace {

// The places of one vector of numbers in an operand.
struct Places {
    enum { kContiguous, kRepeated, kScattered } kind;
    std::ptrdiff_t offsets[kLanes];

    INLINE void classify() {
        bool contiguous = true, repeated = true;
        for (int lane = 1; lane < kLanes; ++lane) {
            contiguous &= offsets[lane] == offsets[0] + lane;
            repeated &= offsets[lane] == offsets[0];
        }
        kind = contiguous ? kContiguous : repeated ? kRepeated : kScattered;
    }
};

// With Fixed = 0 the number of limbs is known only at run time; otherwise the limbs stay in registers.
template <int Fixed>
struct Number {
    Vector limb[Fixed ? Fixed : kMaxLimbs];
    const int count;

    INLINE explicit Number(int limbs) : count(limbs) {}
    INLINE int size() const { return Fixed ? Fixed : count; }

    INLINE void clear() { UNROLL for (int l = 0, end = size(); l < end; ++l) limb[l] = Vector{}; }
    INLINE void scale(double sign) { UNROLL for (int l = 0, end = size(); l < end; ++l) limb[l] *= sign; }

    INLINE bool is_zero() const {
        Bits bits{};
        UNROLL for (int l = 0, end = size(); l < end; ++l) bits |= Bits(limb[l]);
        return all_zero(bits);
    }

    INLINE void load(const Operand& from, const Places& places, int part, std::ptrdiff_t term = 0) {
        const double* base = from.data + part * from.part_stride + term * from.sum_stride;
        const std::ptrdiff_t step = from.limb_stride;
        if (places.kind == Places::kContiguous) {
            UNROLL for (int l = 0, end = size(); l < end; ++l) {
                Vector loaded;
                __builtin_memcpy(&loaded, base + places.offsets[0] + l * step, sizeof loaded);
                limb[l] = loaded;
            }
        } else if (places.kind == Places::kRepeated) {
            UNROLL for (int l = 0, end = size(); l < end; ++l) limb[l] = splat(base[places.offsets[0] + l * step]);
        } else {
            UNROLL for (int l = 0, end = size(); l < end; ++l) limb[l] = gather(base + l * step, places.offsets);
        }
    }

    INLINE void store(double* to, std::ptrdiff_t step, int lanes) const {
        UNROLL for (int l = 0, end = size(); l < end; ++l) {
            const Vector value = limb[l];
            if (lanes == kLanes) __builtin_memcpy(to + l * step, &value, sizeof value);
            else for (int lane = 0; lane < lanes; ++lane) to[l * step + lane] = value[lane];
        }
    }

    INLINE void deposit(Vector value, int level) {
        UNROLL for (int l = level, last = size() - 1; l < last; ++l) two_sum(limb[l], value);
        limb[size() - 1] += value;
    }

    INLINE void add(const Number& x) {
        UNROLL for (int l = 0, end = size(); l < end; ++l) deposit(x.limb[l], l);
    }

    INLINE void add_product(const Number& x, const Number& y) {
        const int last = size() - 1;
        Vector tail = x.limb[0] * y.limb[last];
        UNROLL for (int i = 1; i <= last; ++i) tail = multiply_add(x.limb[i], y.limb[last - i], tail);
        UNROLL for (int level = 0; level < last; ++level) {
            UNROLL for (int i = 0; i <= level; ++i) {
                Vector product = x.limb[i] * y.limb[level - i];
                Vector error = product_error(x.limb[i], y.limb[level - i], product);
                two_sum(limb[level], product);
                UNROLL for (int l = level + 1; l < last; ++l) {
                    two_sum(limb[l], product);
                    two_sum(limb[l], error);
                }
                tail += product + error;
            }
        }
        limb[last] += tail;
    }

    // Restore the falling sizes of the limbs, without changing their sum.
    INLINE void normalise() {
        UNROLL for (int top = 0, last = size() - 1; top < last; ++top) {
            UNROLL for (int l = last; l > top; --l) two_sum(limb[l - 1], limb[l]);
        }
    }
};

// Left alone for longer, the lower levels of an accumulator grow and cost the last one its digits.
constexpr std::ptrdiff_t kTermsBetweenNormalising = 16;

// One vector of results. A and B are the numbers of parts of the factors, with A >= B.
template <int Fixed, int A, int B>
void block(const Task& task, const Places* places, double* out, int lanes) {
    const int limbs = task.limbs;
    Number<Fixed> re(limbs), im(limbs), a_re(limbs), a_im(limbs), b_re(limbs), b_im(limbs);
    re.clear();
    im.clear();
    if constexpr (B == 0) {
        re.load(task.a, places[0], 0);
        if constexpr (A == 2) im.load(task.a, places[0], 1);
    } else {
        for (std::ptrdiff_t term = 0, added = 0; term < task.terms; ++term) {
            // Real factors are often triangular or every other term zero.
            b_re.load(task.b, places[1], 0, term);
            if (B == 1 && b_re.is_zero()) continue;
            a_re.load(task.a, places[0], 0, term);
            if (A == 1 && a_re.is_zero()) continue;
            re.add_product(a_re, b_re);
            if constexpr (A == 2) {
                a_im.load(task.a, places[0], 1, term);
                im.add_product(a_im, b_re);
            }
            if constexpr (B == 2) {
                b_im.load(task.b, places[1], 1, term);
                im.add_product(a_re, b_im);
                a_im.scale(-1);
                re.add_product(a_im, b_im);
            }
            if (++added % kTermsBetweenNormalising == 0) {
                re.normalise();
                if constexpr (A == 2) im.normalise();
            }
        }
    }
    const auto finish = [&](Number<Fixed>& sum, int part) __attribute__((always_inline)) {
        sum.scale(task.sign);
        if (part < task.addend.parts) {
            a_re.load(task.addend, places[2], part);
            sum.add(a_re);
        }
        sum.normalise();
        sum.store(out + part * limbs * task.size, task.size, lanes);
    };
    finish(re, 0);
    if (task.parts == 2) finish(im, 1);
}

using Block = void (*)(const Task&, const Places*, double*, int);

template <int Fixed>
Block choose(int a, int b) {
    if (a == 1) return b == 0 ? block<Fixed, 1, 0> : block<Fixed, 1, 1>;
    return b == 0 ? block<Fixed, 2, 0> : b == 1 ? block<Fixed, 2, 1> : block<Fixed, 2, 2>;
}

// Walks through the output in order and keeps the offset of each operand.
struct Cursor {
    const Task& task;
    const Operand* operands[3];
    std::ptrdiff_t index[kMaxAxes], offset[3];

    INLINE void move(std::ptrdiff_t steps) {
        for (int axis = task.axes - 1; axis >= 0; --axis, steps = 1) {
            const bool wraps = index[axis] + steps == task.extent[axis];
            if (wraps) steps = -index[axis];
            index[axis] += steps;
            for (int k = 0; k < 3; ++k) offset[k] += steps * operands[k]->stride[axis];
            if (!wraps) return;
        }
    }

    // Fill in the places of the next `lanes` results. Spare lanes repeat the first, so that they read valid memory.
    INLINE void take(Places* places, int lanes) {
        const int inner = task.axes - 1;
        if (index[inner] + kLanes <= task.extent[inner]) {
            for (int k = 0; k < 3; ++k) {
                const std::ptrdiff_t step = operands[k]->stride[inner];
                places[k].kind = step == 1 ? Places::kContiguous : step ? Places::kScattered : Places::kRepeated;
                places[k].offsets[0] = offset[k];
                if (places[k].kind != Places::kScattered) continue;
                for (int lane = 1; lane < kLanes; ++lane) places[k].offsets[lane] = offset[k] + lane * step;
            }
            return move(kLanes);
        }
        for (int lane = 0; lane < kLanes; ++lane) {
            for (int k = 0; k < 3; ++k) places[k].offsets[lane] = lane < lanes ? offset[k] : places[k].offsets[0];
            if (lane < lanes) move(1);
        }
        for (int k = 0; k < 3; ++k) places[k].classify();
    }
};

}  // namespace

void run(const Task& task) {
    const int a = task.a.parts, b = task.b.parts;
    const Block compute = task.limbs == 2   ? choose<2>(a, b)
                          : task.limbs == 3 ? choose<3>(a, b)
                          : task.limbs == 4 ? choose<4>(a, b)
                                            : choose<0>(a, b);
    Cursor cursor{task, {&task.a, &task.b, &task.addend}, {}, {}};
    Places places[3];
    for (std::ptrdiff_t done = 0; done < task.size; done += kLanes) {
        const int lanes = task.size - done < kLanes ? static_cast<int>(task.size - done) : kLanes;
        cursor.take(places, lanes);
        compute(task, places, task.out + done, lanes);
    }
}

}  // namespace qscscan::QSCSCAN_ISA
