// The Python face of the kernel: checks and broadcasts the operands, and picks the instruction set at run time.
#include <nanobind/nanobind.h>

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>

#include "task.hpp"

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace nb = nanobind;
using namespace qscscan;

namespace {

struct InstructionSet {
    const char* name;
    void (*run)(const Task&);
    bool (*supported)();
};

// The fastest first.
const InstructionSet kInstructionSets[] = {
#if defined(QSCSCAN_X86)
    {"avx512", avx512::run, [] { return bool(__builtin_cpu_supports("avx512f")); }},
    {"avx2", avx2::run, [] { return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"); }},
#endif
    {"portable", portable::run, [] { return true; }},
};

// The low limbs of negligible terms underflow, and subnormal doubles are a hundred times slower than others.
struct FlushSubnormals {
#if defined(__x86_64__)
    const unsigned saved = _mm_getcsr();
    FlushSubnormals() { _mm_setcsr(saved | 0x8040); }
    ~FlushSubnormals() { _mm_setcsr(saved); }
#endif
};

// A borrowed float64 array with the axes (part, limb, ...), or None.
struct Buffer {
    Py_buffer view{};

    explicit Buffer(nb::handle array) {
        if (array.is_none()) return;
        if (PyObject_GetBuffer(array.ptr(), &view, PyBUF_RECORDS_RO)) throw nb::python_error();
        if (view.format[0] != 'd' || view.ndim < 2 || axes() > kMaxAxes || view.shape[0] < 1 || view.shape[0] > 2) {
            PyBuffer_Release(&view);
            throw std::invalid_argument("expected float64 with the axes (part, limb, ...)");
        }
    }
    Buffer(const Buffer&) = delete;
    ~Buffer() { PyBuffer_Release(&view); }

    int axes() const { return view.obj ? view.ndim - 2 : 0; }
    // Axes count from the end, as -1, -2, ...; one that is not there has length 1.
    Py_ssize_t extent(int axis) const { return -axis <= axes() ? view.shape[view.ndim + axis] : 1; }
    std::ptrdiff_t stride(int axis) const { return extent(axis) == 1 ? 0 : view.strides[view.ndim + axis] / 8; }

    Operand operand(int limbs) const {
        if (!view.obj) return {};
        if (view.shape[1] != limbs) throw std::invalid_argument("operands differ in precision");
        return {static_cast<const double*>(view.buf), int(view.shape[0]), view.strides[0] / 8, view.strides[1] / 8, 0, {}};
    }
};

Py_ssize_t broadcast(Py_ssize_t first, Py_ssize_t second) {
    if (first != second && first != 1 && second != 1) throw std::invalid_argument("shapes do not broadcast");
    return first == 1 ? second : first;
}

// Append an axis to the task, joined to the one before where all operands run straight through both.
void append_axis(Task& task, Py_ssize_t extent, const std::ptrdiff_t (&strides)[3]) {
    Operand* operands[] = {&task.a, &task.b, &task.addend};
    bool joins = task.axes > 0;
    for (int k = 0; joins && k < 3; ++k) joins = operands[k]->stride[task.axes - 1] == strides[k] * extent;
    if (!joins) task.extent[task.axes++] = 1;
    task.extent[task.axes - 1] *= extent;
    for (int k = 0; k < 3; ++k) operands[k]->stride[task.axes - 1] = strides[k];
    task.size *= extent;
}

struct Kernel {
    void (*run)(const Task&) = nullptr;
    nb::object allocate = nb::module_::import_("numpy").attr("empty");

    explicit Kernel(const char* name) {
        for (const InstructionSet& set : kInstructionSets)
            if (std::string(name) == set.name && set.supported()) run = set.run;
        if (!run) throw std::invalid_argument(std::string("this processor has no ") + name);
    }

    nb::object combine(nb::handle addend_array, int sign, nb::handle a_array, nb::handle b_array, int summed) const {
        const Buffer a(a_array), b(b_array), addend(addend_array);
        Task task{};
        task.limbs = a.view.obj ? int(a.view.shape[1]) : 0;
        if (task.limbs < 2 || task.limbs > kMaxLimbs) throw std::invalid_argument("unsupported number of limbs");
        if (summed > 0 || -summed > std::max(a.axes(), b.axes()) || (summed && !b.view.obj))
            throw std::invalid_argument("no such axis to sum over");
        task.a = a.operand(task.limbs);
        task.b = b.operand(task.limbs);
        task.addend = addend.operand(task.limbs);
        task.parts = std::max({task.a.parts, task.b.parts, task.addend.parts});
        task.sign = sign;
        task.size = task.terms = 1;
        if (summed) {
            task.terms = broadcast(a.extent(summed), b.extent(summed));
            task.a.sum_stride = a.stride(summed);
            task.b.sum_stride = b.stride(summed);
        }

        const int axes = std::max(std::max(a.axes(), b.axes()) - (summed != 0), addend.axes());
        nb::object shape = nb::steal(PyTuple_New(axes + 2));
        PyTuple_SetItem(shape.ptr(), 0, PyLong_FromLong(task.parts));
        PyTuple_SetItem(shape.ptr(), 1, PyLong_FromLong(task.limbs));
        for (int axis = -axes; axis < 0; ++axis) {
            const int source = summed && axis <= summed ? axis - 1 : axis;
            const Py_ssize_t extent = broadcast(broadcast(a.extent(source), b.extent(source)), addend.extent(axis));
            PyTuple_SetItem(shape.ptr(), axes + 2 + axis, PyLong_FromSsize_t(extent));
            if (extent != 1) append_axis(task, extent, {a.stride(source), b.stride(source), addend.stride(axis)});
        }
        if (!task.axes) append_axis(task, 1, {0, 0, 0});
        if (task.a.parts < task.b.parts) std::swap(task.a, task.b);

        nb::object result = allocate(shape);
        const Buffer out(result);
        task.out = static_cast<double*>(out.view.buf);
        [[maybe_unused]] const FlushSubnormals flush;
        run(task);
        return result;
    }
};

}  // namespace

NB_MODULE(_native, module) {
    nb::set_leak_warnings(false);
    module.attr("MAX_LIMBS") = kMaxLimbs;
    module.def("instruction_sets", [] {
        nb::list names;
        for (const InstructionSet& set : kInstructionSets)
            if (set.supported()) names.append(set.name);
        return names;
    }, "The instruction sets that this processor runs, the fastest first.");
    nb::class_<Kernel>(module, "Kernel")
        .def(nb::init<const char*>())
        .def("combine", &Kernel::combine, nb::arg("addend").none(), nb::arg("sign"), nb::arg("a"), nb::arg("b").none(),
             nb::arg("axis"), "addend + sign * a * b, summed over a negative axis of the product, or over none for 0.");
}
