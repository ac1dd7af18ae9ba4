#include "host/api/shared_call.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

#include "host/core/digest.hpp"
#include "host/core/text.hpp"
#include "host/data/panel_digest.hpp"
#include "host/io/config_fields.hpp"
#include "host/io/run_folder.hpp"

namespace aggcast {
namespace {

Identity identify(const ContextData& context, const std::string& command, const PanelData* panel,
                  Config config) {
  // One GPU gives the same bits as another, and some models have no GPU kernel.
  const Compute& compute = context.compute;
  Identity identity{
      {"the command", command},
      {"the back end", (compute.gpus() > 0 ? "cuda with " : "") + compute.cpu().name()}};
  Options& options = config.options;
  if (panel != nullptr) {
    identity["the data"] = as_digest(digest_of(*panel));
    for (const Source& file : files_named_by(options, panel->read_with.tables)) {
      identity["the contents of " + file.path] = as_digest(digest_of(file.hash));
    }
  }
  for (const UserModel& model : options.user_models) {
    identity["the version of your model " + model.name] = fmt::format("\"{}\"", model.version);
  }
  // Neither changes any work that is kept.
  options.time_limit.reset();
  options.since.clear();
  config.context.seed = context.seed();
  for_each_field(config, [&](const std::string& name, const auto& member) {
    if constexpr (requires { member.has_value(); }) {
      if (member) identity["--" + name] = fmt::format("{}", *member);
    } else if constexpr (requires { member.c_str(); }) {
      if (!member.empty()) identity["--" + name] = member;
    } else if (!member.empty()) {
      identity["--" + name] = fmt::format("'{}'", fmt::join(member, "' '"));
    }
  });
  return identity;
}

}  // namespace

SharedCall::SharedCall(const ContextData& context, std::string command, const PanelData* panel,
                       const Options& options, ReplicateOptions study)
    : ledger_(context.asked, context.compute.pool().threads(),
              [&context, &options, panel, name = std::move(command), own = std::move(study)] {
                return identify(context, name, panel, {.options = options, .replicate = own});
              }),
      progress_(context.asked.progress, &ledger_) {}

void SharedCall::finish(ResultData& result) {
  Ledger::Closing closing = ledger_.close();
  append(result.warnings, closing.warnings);
  if (const bool was_stopped = !progress_.add(0); !was_stopped) {
    result.after_saving = std::move(closing.delete_checkpoint);
  } else if (closing.delete_checkpoint) {
    result.summary += "It was stopped. The same command resumes from its checkpoint.\n";
  }
  if (ledger_.resumes()) {
    const std::int64_t made = std::reduce(closing.fits_by_rank.begin(), closing.fits_by_rank.end());
    result.fits_resumed = std::max<std::int64_t>(result.fits - made, 0);
    result.summary +=
        result.fits_resumed > 0
            ? fmt::format("Resumed from a checkpoint, which held {} of the {} fits.\n",
                          result.fits_resumed, result.fits)
            : "Resumed from a checkpoint.\n";
  }
  if (ledger_.resumes() || ledger_.ranks().count > 1) {
    result.fits_by_rank = std::move(closing.fits_by_rank);
  }
}

}  // namespace aggcast
