// The public classes are handles on immutable data. This is the library's way between the two.
#pragma once

#include <memory>
#include <utility>

namespace aggcast {

struct Handles {
  template <class Handle, class Data>
  static Handle make(std::shared_ptr<Data> data) {
    return Handle(std::move(data));
  }
  template <class Handle>
  static const auto& data(const Handle& handle) {
    return *handle.data_;
  }
};

template <class Handle, class Data>
Handle handle_on(std::shared_ptr<Data> data) {
  return Handles::make<Handle>(std::move(data));
}

template <class Handle, class Data>
Handle handle_on(Data data) {
  return Handles::make<Handle>(std::make_shared<const Data>(std::move(data)));
}

/// It lasts as long as any copy of the handle.
template <class Handle>
const auto& data_of(const Handle& handle) {
  return Handles::data(handle);
}

}  // namespace aggcast
