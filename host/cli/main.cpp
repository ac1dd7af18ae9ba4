#include <filesystem>
#include <iostream>
#include <new>
#include <system_error>

#include <aggcast/aggcast.hpp>

#include "arguments.hpp"
#include "interrupts.hpp"
#include "launch.hpp"
#include "progress_bar.hpp"

namespace aggcast::cli {
namespace {

constexpr int kFailed = 1, kBadInput = 2;
constexpr const char* kOutOfMemory = "out of memory.";

void warn(const std::vector<std::string>& warnings) {
  for (const std::string& warning : warnings) std::cerr << complaint("warning", warning);
}

Panel read_data(const Arguments& arguments) {
  ReadOptions options = arguments.config.read;
  options.allow_undated = arguments.command == "select" && arguments.config.options.horizons == "0";
  Panel panel = read(arguments.config.data, options);
  if (!arguments.config_path.empty()) warn(changed_inputs(arguments.config_path, panel));
  return panel;
}

bool says_how_to_read(const ReadOptions& read) {
  return !read.where.empty() ||
         !(read.weights + read.hierarchy + read.vintages + read.dates + read.decimal + read.sheet)
              .empty();
}

Result demo(const Context& context, const Config& config) {
  if (!config.data.empty() || says_how_to_read(config.read)) {
    throw InputError(
        "demo has its own data, and reads no file.\nFor files, use `aggcast backtest`.");
  }
  Options options = config.options;
  const bool as_designed = options.model.empty() && options.preset.empty();
  if (options.preset.empty()) options.preset = "zeng";
  if (options.horizons.empty()) options.horizons = "1,3,6,12";
  if (options.to.empty()) options.to = "2019-12";  // or April 2020 would decide every score
  Result result = backtest(context, demo_panel(), options);
  std::cout << "US non-farm payrolls and their 11 sectors (Bureau of Labor Statistics), forecast\n"
               "out of sample"
            << (options.preset == "zeng" ? " by the models of Zeng (2017)" : "") << ".\n\n";
  if (as_designed) {
    std::cout << "  AR        the total's own lags\n"
                 "  FD        each sector from its own lags, added up\n"
                 "  FF1, FF2  two factors of the sectors, with and without the total's lags\n"
                 "  FB1, FB2  boosting on the sectors, with and without the total's lags\n"
                 "  FB3       as FB1, with the total's lags always in\n\n";
  }
  return result;
}

Result replicate(const Context& context, const Arguments& arguments) {
  const Config& config = arguments.config;
  const Options& options = config.options;
  if (!config.data.empty())
    return replicate(context, read_data(arguments), options, config.replicate);
  const std::string for_data =
      options.target + options.components + options.aggregation + options.from + options.to;
  if (!for_data.empty() || !options.transform.empty() || says_how_to_read(config.read)) {
    throw InputError("replicate: an option that chooses series, weights or dates needs DATA.");
  }
  return replicate(context, config.replicate);
}

Result compute(const Arguments& arguments, Launch& launch) {
  const Config& config = arguments.config;
  if (!config.out.empty() && launch.is_first()) check_folder(config.out);
  ProgressBar bar;
  ContextOptions options = config.context;
  if (arguments.is_long) options.ranks = launch.ranks();
  if (arguments.is_long && !config.out.empty()) {
    options.checkpoint = std::filesystem::path(config.out) / "checkpoint";
    if (launch.is_first()) mention_on_interrupt(options.checkpoint);
  }
  const bool shows = launch.is_first();
  options.progress = [&bar, shows](double done) {
    if (shows) bar.update(done);
    if (done > 1 - 1e-9) bar.clear();
    return !was_interrupted();
  };
  const Context context(options);
  if (arguments.command == "replicate") return replicate(context, arguments);
  if (arguments.command == "demo") return demo(context, config);
  if (arguments.command == "select") {
    const Panel panel = read_data(arguments);
    catch_one_interrupt();
    return select(context, panel, config.options);
  }
  if (arguments.command == "compare") {
    if (!arguments.config_path.empty()) warn(changed_inputs(arguments.config_path));
    return compare(context, config.data, config.options, config.read);
  }
  if (arguments.command == "aggregate") {
    return aggregate(context, read_data(arguments), config.options);
  }
  const auto command = arguments.command == "backtest" ? backtest : forecast;
  return command(context, read_data(arguments), config.options);
}

int show(const Result& result) {
  warn(result.warnings());
  std::cout << result.summary();
  return result.passed() ? 0 : kFailed;
}

int show_data(const Arguments& arguments) {
  if (!arguments.format.empty() && arguments.format != "text" && arguments.format != "csv") {
    throw InputError("--format: \"" + arguments.format + "\" is neither text nor csv.");
  }
  const Result result = inspect(read_data(arguments));
  if (arguments.format != "csv") return show(result);
  warn(result.warnings());
  std::cout << result.table("values").csv();
  return 0;
}

int run(const Arguments& arguments, Launch& launch) {
  if (!launch.is_first()) {
    if (arguments.is_long) compute(arguments, launch);
    return 0;
  }
  if (arguments.command == "inspect") return show_data(arguments);
  if (arguments.command == "devices") return show(arguments.check ? check_devices() : devices());
  if (arguments.command == "models") {
    std::cout << models(arguments.model_name);
    return 0;
  }
  const Result result = compute(arguments, launch);
  const std::string& folder = arguments.config.out;
  // Saving comes first, since printing into a closed pipe ends the process.
  try {
    if (!folder.empty()) result.save(folder);
  } catch (const Error&) {
    show(result);
    throw;
  }
  const int status = show(result);
  if (folder.empty()) {
    std::cout << "\nNo files were written: --out DIR writes them.\n";
  } else {
    std::cout << "\nWritten to " << folder << ':';
    for (const std::string& name : result.table_names()) std::cout << ' ' << name << ".csv";
    const std::string& command = arguments.command;
    if (command == "backtest" || command == "demo" || command == "forecast") {
      std::cout << " report.html";
    }
    std::cout << " config.toml run.json\n";
  }
  return status;
}

Ending attempt(int argc, const char* const* argv, Launch& launch) {
  try {
    launch.join();
    const auto arguments = parse_arguments(argc, argv);
    const int status = arguments ? run(*arguments, launch) : 0;
    if (!std::cout.flush()) throw Error("standard output cannot be written to.");
    return {status};
  } catch (const InputError& error) {
    return {kBadInput, error.what()};
  } catch (const std::bad_alloc&) {
    return {kFailed, kOutOfMemory};
  } catch (const std::system_error& error) {
    return {kFailed, error.code() == std::errc::not_enough_memory ? kOutOfMemory : error.what()};
  } catch (const std::exception& error) {
    return {kFailed, error.what()};
  }
}

}  // namespace
}  // namespace aggcast::cli

int main(int argc, char** argv) {
  aggcast::cli::Launch launch;
  return launch.leave(aggcast::cli::attempt(argc, argv, launch));
}
