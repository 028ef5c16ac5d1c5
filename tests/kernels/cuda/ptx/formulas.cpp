#include <algorithm>
#include <bit>
#include <cmath>
#include <functional>

#include "program.hpp"

namespace fissura::ptx {
namespace {

using Bits = std::uint64_t;
// Wide enough for the value of any integer type, signed or not.
__extension__ using Whole = __int128;
__extension__ using UnsignedWhole = unsigned __int128;

Whole whole(Bits bits, Type type) {
  const int unused = 64 - type.bits;
  if (type.kind == 's') {
    return static_cast<std::int64_t>(bits << unused) >> unused;
  }
  return bits << unused >> unused;
}

float real(Bits bits) { return std::bit_cast<float>(static_cast<std::uint32_t>(bits)); }
Bits bits_of(float value) { return std::bit_cast<std::uint32_t>(value); }

template <class Operation> Bits on_wholes(const Bits* x, Type type) {
  return static_cast<Bits>(Operation()(whole(x[0], type), whole(x[1], type)));
}
template <class Operation> Bits on_reals(const Bits* x, Type /*type*/) {
  return bits_of(Operation()(real(x[0]), real(x[1])));
}
/// `IfUnordered` is the answer when either number is NaN.
template <class Test, bool IfUnordered> Bits compare_reals(const Bits* x, Type /*type*/) {
  return std::isunordered(real(x[0]), real(x[1])) ? IfUnordered : Test()(real(x[0]), real(x[1]));
}

UnsignedWhole product(const Bits* x, Type type) {
  return static_cast<UnsignedWhole>(whole(x[0], type)) *
         static_cast<UnsignedWhole>(whole(x[1], type));
}
Bits multiply(const Bits* x, Type type) { return static_cast<Bits>(product(x, type)); }
Bits multiply_add(const Bits* x, Type type) { return static_cast<Bits>(product(x, type)) + x[2]; }
Bits multiply_high(const Bits* x, Type type) {
  return static_cast<Bits>(product(x, type) >> type.bits);
}

int shift_of(Bits count) { return static_cast<int>(std::min<Bits>(count & 0xFFFFFFFF, 64)); }

Bits insert_bits(const Bits* x, Type /*type*/) {
  const auto field = static_cast<Bits>(((Whole{1} << shift_of(x[3])) - 1) << shift_of(x[2]));
  return (x[1] & ~field) | (static_cast<Bits>(Whole{x[0]} << shift_of(x[2])) & field);
}

Bits truncate_real(const Bits* x, Type /*type*/) {
  const double value =
      std::isnan(real(x[0])) ? 0 : std::clamp<double>(real(x[0]), -0x1p31, 0x1p31 - 1);
  return static_cast<Bits>(static_cast<std::int64_t>(value));
}

const std::map<std::string, Formula> for_any_type{
    {"mov", [](const Bits* x, Type) { return x[0]; }},
    {"join", [](const Bits* x, Type) { return (x[0] & 0xFFFFFFFF) | x[1] << 32; }},
    {"selp", [](const Bits* x, Type) { return x[2] != 0 ? x[0] : x[1]; }}};

const std::map<std::string, Formula> for_wholes{
    {"cvta.to.global", for_any_type.at("mov")},
    {"cvta.global", for_any_type.at("mov")},
    {"cvt", [](const Bits* x, Type type) { return static_cast<Bits>(whole(x[0], type)); }},
    {"cvt.rn",
     [](const Bits* x, Type type) { return bits_of(static_cast<float>(whole(x[0], type))); }},
    {"add", on_wholes<std::plus<>>},
    {"sub", on_wholes<std::minus<>>},
    {"div", on_wholes<std::divides<>>},
    {"rem", on_wholes<std::modulus<>>},
    {"and", on_wholes<std::bit_and<>>},
    {"or", on_wholes<std::bit_or<>>},
    {"xor", on_wholes<std::bit_xor<>>},
    {"not", [](const Bits* x, Type) { return ~x[0]; }},
    {"neg", [](const Bits* x, Type) { return -x[0]; }},
    {"mul.lo", multiply},
    {"mul.wide", multiply},
    {"mul.hi", multiply_high},
    {"mad.lo", multiply_add},
    {"mad.wide", multiply_add},
    {"min",
     [](const Bits* x, Type type) { return whole(x[0], type) < whole(x[1], type) ? x[0] : x[1]; }},
    {"max",
     [](const Bits* x, Type type) { return whole(x[0], type) > whole(x[1], type) ? x[0] : x[1]; }},
    {"shl",
     [](const Bits* x, Type) { return static_cast<Bits>(UnsignedWhole{x[0]} << shift_of(x[1])); }},
    {"shr", [](const Bits* x,
               Type type) { return static_cast<Bits>(whole(x[0], type) >> shift_of(x[1])); }},
    {"shf.l.wrap",
     [](const Bits* x, Type) { return ((x[0] & 0xFFFFFFFF) | x[1] << 32) << (x[2] & 31) >> 32; }},
    {"bfi", insert_bits},
    {"popc", [](const Bits* x, Type) { return static_cast<Bits>(std::popcount(x[0])); }},
    {"setp.eq", on_wholes<std::equal_to<>>},
    {"setp.ne", on_wholes<std::not_equal_to<>>},
    {"setp.lt", on_wholes<std::less<>>},
    {"setp.le", on_wholes<std::less_equal<>>},
    {"setp.gt", on_wholes<std::greater<>>},
    {"setp.ge", on_wholes<std::greater_equal<>>}};

// An `add` or `mul` without `.rn` may be fused by the assembler, so it is not here.
const std::map<std::string, Formula> for_reals{
    {"add.rn", on_reals<std::plus<>>},
    {"sub.rn", on_reals<std::minus<>>},
    {"mul.rn", on_reals<std::multiplies<>>},
    {"div.rn", on_reals<std::divides<>>},
    {"fma.rn",
     [](const Bits* x, Type) { return bits_of(std::fma(real(x[0]), real(x[1]), real(x[2]))); }},
    {"neg", [](const Bits* x, Type) { return bits_of(-real(x[0])); }},
    {"min", [](const Bits* x, Type) { return bits_of(std::fmin(real(x[0]), real(x[1]))); }},
    {"max", [](const Bits* x, Type) { return bits_of(std::fmax(real(x[0]), real(x[1]))); }},
    {"cvt.rzi", truncate_real},
    {"setp.eq", compare_reals<std::equal_to<>, false>},
    {"setp.neu", compare_reals<std::not_equal_to<>, true>},
    {"setp.lt", compare_reals<std::less<>, false>},
    {"setp.ltu", compare_reals<std::less<>, true>},
    {"setp.le", compare_reals<std::less_equal<>, false>},
    {"setp.leu", compare_reals<std::less_equal<>, true>},
    {"setp.gt", compare_reals<std::greater<>, false>},
    {"setp.gtu", compare_reals<std::greater<>, true>},
    {"setp.ge", compare_reals<std::greater_equal<>, false>},
    {"setp.geu", compare_reals<std::greater_equal<>, true>}};

} // namespace

Formula formula_for(const std::string& name, Type type) {
  for (const auto* table : {&for_any_type, type.kind == 'f' ? &for_reals : &for_wholes}) {
    if (const auto found = table->find(name); found != table->end()) {
      return type.kind == 'f' && type.bits != 32 ? nullptr : found->second;
    }
  }
  return nullptr;
}

} // namespace fissura::ptx
