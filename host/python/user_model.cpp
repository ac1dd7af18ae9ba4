// Carries the fits of a user's models from the library's threads to the one that called it.
#include <nanobind/ndarray.h>
#include <nanobind/stl/string.h>

#include <chrono>
#include <condition_variable>
#include <deque>
#include <future>
#include <memory>
#include <mutex>

#include <aggcast/error.hpp>
#include <aggcast/options.hpp>

#include "calls.hpp"

namespace aggcast::python {
namespace {

using namespace std::chrono_literals;

// It holds no Python object, so the library's threads never need the GIL.
class FitQueue {
 public:
  struct Request {
    int model;
    const Sample* sample;  // its thread waits, and so keeps it alive, until the reply
    std::promise<Prediction> reply;
  };

  Prediction ask(int model, const Sample& sample) {
    std::unique_lock lock(mutex_);
    if (is_closed_) throw Cancelled();
    auto reply = requests_.emplace_back(Request{model, &sample, {}}).reply.get_future();
    lock.unlock();
    changed_.notify_one();
    return reply.get();
  }

  // The oldest, which stays in the queue. Null after a short wait, so that Ctrl-C is seen.
  const Request* next() {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, 50ms, [&] { return is_closed_ || !requests_.empty(); });
    return requests_.empty() ? nullptr : &requests_.front();
  }

  std::promise<Prediction> pop() {
    const std::lock_guard lock(mutex_);
    std::promise<Prediction> reply = std::move(requests_.at(0).reply);
    requests_.pop_front();
    return reply;
  }

  void close() {
    const std::lock_guard lock(mutex_);
    is_closed_ = true;
    for (Request& request : requests_) {
      request.reply.set_exception(std::make_exception_ptr(Cancelled()));
    }
    requests_.clear();
    changed_.notify_one();
  }

  bool is_closed() {
    const std::lock_guard lock(mutex_);
    return is_closed_;
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<Request> requests_;
  bool is_closed_ = false;
};

// A model may keep or change what it is given.
nb::object copy_of(const double* data, std::initializer_list<std::size_t> shape,
                   std::initializer_list<std::int64_t> strides = {}) {
  return nb::ndarray<nb::numpy, const double>(data, shape, {}, strides)
      .cast(nb::rv_policy::reference)
      .attr("copy")();
}

nb::dict fields_of(const Sample& sample) {
  const ArrayView& x = sample.x;
  nb::list predictors;
  for (const std::string& name : sample.predictors) predictors.append(to_python(name));
  nb::dict fields;
  fields["name"] = to_python(sample.name);
  fields["origin"] = sample.origin;
  fields["periods_per_year"] = sample.periods_per_year;
  fields["y"] = copy_of(sample.y.data(), {sample.y.size()});
  fields["x"] =
      copy_of(x.data, {sample.y.size(), sample.predictors.size()}, {x.row_stride, x.column_stride});
  fields["predictors"] = predictors;
  fields["horizon"] = sample.horizon;
  fields["seed"] = sample.seed % (1U << 31U);  // as scikit-learn and R want it
  return fields;
}

struct Fits {
  std::shared_ptr<FitQueue> queue = std::make_shared<FitQueue>();
  int models = 0;
};

void add_model(Fits& fits, Options& options, const std::string& name, bool uses_predictors,
               const std::string& version) {
  const auto ask = [queue = fits.queue, model = fits.models++](const Sample& sample) {
    return queue->ask(model, sample);
  };
  options.user_models.push_back({name, ask, uses_predictors, version});
}

nb::object next_fit(const Fits& fits) {
  const FitQueue::Request* request = call([&] { return fits.queue->next(); });
  if (request == nullptr) return nb::none();
  return nb::make_tuple(request->model, fields_of(*request->sample));
}

using Numbers = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

void answer(const Fits& fits, const Numbers& path, const Numbers& residuals) {
  Prediction prediction{{path.data(), path.data() + path.size()},
                        {residuals.data(), residuals.data() + residuals.size()}};
  fits.queue->pop().set_value(std::move(prediction));
}

void fail(const Fits& fits, const std::string& reason) {
  fits.queue->pop().set_exception(std::make_exception_ptr(Error(reason)));
}

}  // namespace

void bind_user_models(nb::module_& module) {
  nb::class_<Fits>(module, "Fits")
      .def(nb::init<>())
      .def("add_model", add_model)
      .def("next", next_fit)
      .def("answer", answer)
      .def("fail", fail)
      .def("close", [](const Fits& fits) { fits.queue->close(); })
      .def("is_closed", [](const Fits& fits) { return fits.queue->is_closed(); });
}

}  // namespace aggcast::python
