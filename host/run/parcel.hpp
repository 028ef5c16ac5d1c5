#pragma once

#include <cstdint>
#include <cstring>
#include <string>
#include <type_traits>
#include <vector>

namespace fissura {

/// Values on their way from one rank to another, which runs the same program. They are taken out in
/// the order in which they were put in. Past the end there are only zeros and empty lists.
class Parcel {
public:
  Parcel() = default;
  explicit Parcel(std::vector<std::uint64_t> words) : words_(std::move(words)) {}

  [[nodiscard]] const std::vector<std::uint64_t>& words() const { return words_; }

  template <class Value> Parcel& put(const Value& value) {
    if constexpr (std::is_trivially_copyable_v<Value>) {
      put_bytes(&value, sizeof value);
    } else if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
      put(value.size());
      put_bytes(value.data(), value.size() * sizeof(typename Value::value_type));
    } else {
      put(value.size());
      for (const auto& item : value) {
        put(item);
      }
    }
    return *this;
  }

  template <class Value> Value take() {
    Value value{};
    if constexpr (std::is_trivially_copyable_v<Value>) {
      take_bytes(&value, sizeof value);
    } else if constexpr (std::is_trivially_copyable_v<typename Value::value_type>) {
      value.resize(take<std::size_t>());
      take_bytes(value.data(), value.size() * sizeof(typename Value::value_type));
    } else {
      value.resize(take<std::size_t>());
      for (auto& item : value) {
        item = take<typename Value::value_type>();
      }
    }
    return value;
  }

private:
  static std::size_t words_for(std::size_t bytes) {
    return (bytes + sizeof(std::uint64_t) - 1) / sizeof(std::uint64_t);
  }

  void put_bytes(const void* bytes, std::size_t size) {
    const std::size_t start = words_.size();
    words_.resize(start + words_for(size));
    if (size > 0) {
      std::memcpy(&words_[start], bytes, size);
    }
  }

  void take_bytes(void* bytes, std::size_t size) {
    if (size > 0 && taken_ + words_for(size) <= words_.size()) {
      std::memcpy(bytes, &words_[taken_], size);
    }
    taken_ += words_for(size);
  }

  std::vector<std::uint64_t> words_;
  std::size_t taken_ = 0;
};

} // namespace fissura
