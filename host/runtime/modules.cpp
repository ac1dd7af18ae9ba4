#include "host/runtime/modules.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <sys/auxv.h>

#include <cerrno>
#include <filesystem>
#include <new>
#include <vector>

namespace aggcast {
namespace {

// The features are those that kernels/cpu/CMakeLists.txt compiles for.
bool processor_runs([[maybe_unused]] const std::string& instruction_set) {
#if defined(__x86_64__)
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") &&
                    __builtin_cpu_supports("bmi");
  if (instruction_set == "avx2") return avx2;
  if (instruction_set == "avx512") {
    return avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw");
  }
#endif
  return true;
}

std::filesystem::path find_module_folder() {
  Dl_info image{}, program{};
  dladdr(reinterpret_cast<void*>(&find_module_folder), &image);
  dladdr(reinterpret_cast<void*>(getauxval(AT_PHDR)), &program);
  // For a program, unlike a shared library, `dli_fname` is whatever it was invoked as.
  const char* file = image.dli_fbase == program.dli_fbase ? "/proc/self/exe" : image.dli_fname;
  return std::filesystem::weakly_canonical(file).parent_path() / "aggcast-modules";
}

std::filesystem::path module_path(const std::string& name) {
  static const std::filesystem::path folder = find_module_folder();
  return folder / (name + ".so");
}

}  // namespace

std::span<const std::string> instruction_sets() {
#if defined(__x86_64__)
  static const std::vector<std::string> names = {"avx512", "avx2", "baseline"};
#else
  static const std::vector<std::string> names = {"baseline"};
#endif
  return names;
}

bool module_was_built(const std::string& name) { return exists(module_path(name)); }

Module load_module(const std::string& name) {
  const std::string path = module_path(name);
  if (!module_was_built(name)) return {.problem = fmt::format("this build has no {}", path)};
  void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* entry = library != nullptr ? dlsym(library, "aggcast_backend") : nullptr;
  if (entry == nullptr) return {.problem = dlerror()};
  const kernels::Backend* backend = reinterpret_cast<decltype(&aggcast_backend)>(entry)();
  if (backend->abi_version != kernels::kAbiVersion) {
    return {.problem = fmt::format("{} belongs to another version of aggcast", path)};
  }
  return {backend};
}

Gpus find_gpus() {
  Gpus gpus{load_cuda_module()};
  if (gpus.module.backend == nullptr) return gpus;
  const kernels::Status status = gpus.module.backend->count_devices(&gpus.count);
  const bool failed = status.code != kernels::Status::Code::ok;
  if (failed) gpus.count = 0;
  if (gpus.count == 0) gpus.module.problem = failed ? status.message : "no GPU was found";
  return gpus;
}

Module load_cpu_module(const std::string& instruction_set) {
  if (!processor_runs(instruction_set)) return {.problem = "this processor lacks the instructions"};
  const std::string name = "cpu-" + instruction_set;
  errno = 0;
  Module module = load_module(name);
  // A failed allocation can read as a library not found, so only a lasting failure is believed.
  if (module.backend == nullptr && module_was_built(name)) module = load_module(name);
  // Or a smaller module would be taken, which gives other bits.
  const bool lacks_room =
      errno == ENOMEM || module.problem.find("failed to map") != std::string::npos;
  if (module.backend == nullptr && lacks_room) throw std::bad_alloc();
  return module;
}

}  // namespace aggcast
