#include "host/report/devices.hpp"

#include <algorithm>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/core/text_table.hpp"
#include "host/runtime/compute.hpp"
#include "host/runtime/cores.hpp"
#include "host/runtime/gpu_choice.hpp"
#include "host/runtime/modules.hpp"
#include "host/runtime/self_check.hpp"

namespace aggcast {
namespace {

using enum Table::Kind;
constexpr auto kLeft = TextTable::Align::left;

struct Listed {
  std::string name;
  bool usable;
  std::string note;
};

std::string note_on(const kernels::DeviceDescription& gpu) {
  std::string note = fmt::format("{}, {:.1f} GiB", gpu.name, gpu.memory_bytes / 0x1p30);
  if (has_slow_doubles(gpu)) {
    note +=
        fmt::format("; doubles run at 1/{} speed, so auto passes over it", gpu.floats_per_double);
  }
  return note;
}

std::vector<Listed> list_devices() {
  std::vector<Listed> devices;
  for (const std::string& set : instruction_sets()) {
    const Module module = load_cpu_module(set);
    const bool usable = module.backend != nullptr;
    devices.push_back(
        {"cpu:" + set, usable, usable ? plural(usable_cores(), "core") : module.problem});
  }
  const Gpus gpus = find_gpus();
  if (gpus.count == 0) devices.push_back({"cuda", false, gpus.module.problem});
  for (int index = 0; index < gpus.count; ++index) {
    kernels::DeviceDescription gpu;
    const kernels::Status status = gpus.module.backend->describe(index, &gpu);
    const bool usable = status.code == kernels::Status::Code::ok;
    devices.push_back(
        {fmt::format("cuda:{}", index), usable, usable ? note_on(gpu) : status.message});
  }
  return devices;
}

void add_checks(std::span<const Listed> devices, ResultData& result) {
  TableBuilder table({{"device", text},
                      {"check", text},
                      {"difference", number},
                      {"same_bits", integer},
                      {"problem", text}});
  TextTable shown(
      {{"device", kLeft}, {"check", kLeft}, {"difference"}, {"bits", kLeft}, {"result", kLeft}});
  const Compute reference("cpu", usable_cores());
  for (const Listed& listed : devices) {
    if (!listed.usable) continue;
    std::vector<CheckResult> checks;
    try {
      const Compute compute(listed.name, usable_cores());
      checks = compare_devices(compute.device(), reference.cpu(), CheckDepth::full);
    } catch (const Error& error) {
      checks = {{.name = "opening", .difference = kMissing, .problem = error.what()}};
    }
    for (const CheckResult& check : checks) {
      table.add_row(listed.name, check.name, check.difference, check.same_bits, check.problem);
      shown.add_row({listed.name, check.name,
                     is_missing(check.difference) ? "-" : fmt::format("{:.1e}", check.difference),
                     check.same_bits ? "held" : "moved",
                     check.passed() ? "ok" : "FAILED: " + check.problem});
      result.passed &= check.passed();
    }
  }
  result.tables.push_back({"checks", std::move(table).finish()});
  result.summary += fmt::format(
      "\n{}\nDifferences are from {}. Bits held if cutting the batch changed none.\n{}\n",
      shown.text(), reference.cpu().name(),
      result.passed ? "Every check passed." : "Some checks FAILED.");
}

}  // namespace

ResultData report_devices(bool check) {
  const std::vector<Listed> devices = list_devices();
  TableBuilder table({{"device", text}, {"usable", integer}, {"note", text}});
  TextTable shown({{"device", kLeft}, {"usable", kLeft}, {"", kLeft}});
  for (const Listed& device : devices) {
    table.add_row(device.name, device.usable, device.note);
    shown.add_row({device.name, device.usable ? "yes" : "no", device.note});
  }
  const Compute automatic("auto", 1);
  ResultData result{
      .command = "devices",
      .tables = {{"devices", std::move(table).finish()}},
      .summary = fmt::format("{}\n--device auto uses {}.\n", shown.text(), automatic.name()),
      .warnings = automatic.warnings()};
  const auto gpus = std::ranges::count_if(
      devices, [](const Listed& device) { return device.name.starts_with("cuda:"); });
  if (gpus > 1) {
    result.summary += fmt::format("--device cuda:all uses all {} GPUs.\n", gpus);
  }
  if (check) add_checks(devices, result);
  return result;
}

}  // namespace aggcast
