#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <algorithm>
#include <charconv>
#include <concepts>
#include <iostream>

#include <aggcast/describe.hpp>
#include <aggcast/error.hpp>

namespace aggcast::cli {
namespace {

// Adds options under one heading of a command's help.
class Group {
 public:
  Group(CLI::App& command, std::string heading) : command_(command), heading_(std::move(heading)) {}

  void add(const std::string& name, const char* type, std::string& value, const char* help) {
    // An unset shell variable must not pass for the default.
    const auto not_empty = [](const std::string& text) {
      return text.empty() ? "the value is empty" : "";
    };
    label(command_.add_option(name, value, help)->check(not_empty), type);
  }

  void add(const std::string& name, const char* type, std::vector<std::string>& values,
           const char* help) {
    label(command_.add_option(name, values, help)->allow_extra_args(false), type);
  }

  template <class Number>
  void add(const std::string& name, const char* type, std::optional<Number>& value,
           const char* help) {
    const auto read = [name, &value](const std::string& text) {
      const char* end = text.data() + text.size();
      const auto [stop, error] = std::from_chars(text.data(), end, value.emplace());
      if (error == std::errc() && stop == end) return;
      const std::string wanted = std::integral<Number> ? "a whole number in its range" : "a number";
      throw InputError(name + ": \"" + text + "\" is not " + wanted + ".");
    };
    label(command_.add_option_function<std::string>(name, read, help), type);
  }

  void add(const std::string& name, const char* type, std::optional<bool>& value,
           const char* help) {
    const auto read = [name, &value](const std::string& text) {
      if (text != "true" && text != "false") {
        throw InputError(name + ": \"" + text + "\" is neither true nor false.");
      }
      value = text == "true";
    };
    label(command_.add_option_function<std::string>(name, read, help), type);
  }

 private:
  void label(CLI::Option* option, const char* type) { option->option_text(type)->group(heading_); }

  CLI::App& command_;
  std::string heading_;
};

void add_data(CLI::App& command, Config& config) {
  command.add_option("DATA", config.data, "CSV or xlsx files, as FILE or LABEL=FILE")
      ->option_text("...");
}

void add_reading(CLI::App& command, ReadOptions& read, bool reads_data = true) {
  Group group(command, "Reading files");
  if (reads_data) {
    group.add("--where", "KEY=LIST", read.where,
              "repeatable: keep those rows of long files, as in geo=EA");
  }
  group.add("--dates", "ORDER", read.dates,
            "day-first or month-first, where 03/04/2020 could be either");
  group.add("--decimal", "MARK", read.decimal, "point or comma, where 1,234 could be either");
  group.add("--sheet", "NAME", read.sheet,
            "the sheet to read in each workbook [those that hold data]");
}

void add_treatment(Group& group, Options& options) {
  group.add("--fill", "HOW", options.fill,
            "fill gaps by interpolate, forecast or em, or none [none]");
  group.add("--seasonality", "HOW", options.seasonality,
            "adjust for seasons: none, adjust, or auto where a test finds\nthem [none]");
  group.add("--outliers", "HOW", options.outliers, "warn of outliers, or adjust them [warn]");
  group.add("--break", "[LIST=]DATE", options.breaks,
            "repeatable: a known level shift, removed for estimation");
  group.add("--exclude", "FROM:TO", options.exclude,
            "repeatable: a period that is left out of estimation");
  group.add("--frequency", "F", options.frequency,
            "the run's frequency: monthly, quarterly or annual\n[the target's]");
  group.add("--convert", "[LIST=]HOW", options.convert,
            "repeatable: convert finer series by mean, sum or last [mean]");
  group.add("--lead", "LIST=N", options.lead,
            "repeatable: these series are known N of their own periods past\neach origin, or short "
            "of it if N is negative; last gives each\nthe lead that it has in the data [0]");
}

void add_machine(CLI::App& command, Arguments& arguments, bool is_long) {
  ContextOptions& context = arguments.config.context;
  Group group(command, "How it runs");
  group.add("--config", "FILE", arguments.config_path,
            "read options from a TOML file; the command line wins");
  group.add("--device", "D", context.device,
            "where to compute: auto, cpu, cuda, cuda:0,1 or cuda:all;\ncpu:avx2 and the like fix "
            "the instruction set [auto]");
  group.add("--threads", "N", context.threads,
            "the number of threads [the cores that the process may use]");
  group.add("--seed", "N", context.seed, "the seed of all random numbers [1]");
  if (!is_long) return;
  group.add("--checkpoint-seconds", "S", context.checkpoint_seconds,
            "with --out, a killed run loses about this much work, and\nthe same command resumes; "
            "inf keeps nothing [5]");
  command.final_callback([&arguments] { arguments.is_long = true; });
}

void add_aggregation(CLI::App& command, Config& config) {
  Options& options = config.options;
  Group group(command, "How parts make the total");
  group.add("--weights", "FILE", config.read.weights,
            "dated weights of the components, or own for their lagged shares");
  group.add("--aggregation", "RULE", options.aggregation,
            "the rule: sum, estimate, or with weights one of weighted, log,\ngrowth, shares, "
            "chain, double-chain and overlap [sum]");
  group.add("--define", "NAME=LIST", options.define,
            "repeatable: a series built by the rule, as in 'core=rest,!NRG'");
  group.add("--hierarchy", "FILE", config.read.hierarchy,
            "subtotals, as rows of child,parent [the components directly\nunder the target]");
  group.add("--units", "[LIST=]U", options.units,
            "repeatable: what the file holds: level, pop or logdiff\n[level; pop under growth]");
}

void add_run(CLI::App& command, Arguments& arguments, bool scores) {
  Config& config = arguments.config;
  Options& options = config.options;
  Group common(command, "Common options");
  common.add("--target", "LIST", options.target, "what to forecast [the first series]");
  common.add(
      "--components", "LIST", options.components,
      "the target's parts; rest is the other series of its file, and\n-NAME is subtracted [none]");
  common.add("--model", "SPEC", options.model,
             "repeatable: a model, as in 'FB1: boost(lags=4)';\n`aggcast models` lists them");
  common.add("--preset", "NAME", options.preset,
             "auto, or a paper's models and design: zeng, camba-mendez,\nbruggemann, prince or "
             "cobb [auto, without --model]");
  common.add("--transform", "[LIST=]T", options.transform,
             "repeatable: what models see: none, log, diff, diff2, logdiff,\nlogdiff2, popdiff, "
             "auto (by unit-root tests) or codes (the\nfile's, else none) [codes]");
  common.add("--measure", "LIST", options.measure,
             scores ? "what is written and scored: transformed, level, pop,\nannualised, yoy, "
                      "annual or horizon-mean [transformed]"
                    : "what is written: transformed, level, pop, annualised, yoy,\nannual or "
                      "horizon-mean [level,pop,yoy]");
  common.add("--horizons", "LIST", options.horizons,
             "periods ahead, as in 1,3,6 or 1-12 [1 to one year]");
  common.add("--out", "DIR", config.out, "the folder for the result files [write none]");

  Group data(command, "Data");
  data.add("--predictors", "LIST", options.predictors,
           "the series that models may regress on [the components, else\nthe rest of the target's "
           "file; and all of the other files]");
  data.add("--from", "DATE", options.from, "drop the data before this date");
  data.add("--to", "DATE", options.to, "drop the data after this date");
  data.add("--window", "N", options.window, "fit on the last N periods [all so far]");
  Group treating(command, "Data as they are, treated inside each window");
  add_treatment(treating, options);
  treating.add("--vintages", "DIR", config.read.vintages,
               "in a backtest, each origin sees the file that was current then");
  add_aggregation(command, config);
  add_reading(command, config.read);

  Group answers(command, "Answers");
  answers.add("--intervals", "LIST", options.intervals,
              scores ? "central prediction intervals in per cent, as in 80,95 [none]"
                     : "central prediction intervals in per cent, or none [80,95]");
  answers.add("--keep", "LIST", options.keep,
              scores ? "further tables to write: components, fits [none]"
                     : "further tables to write: fits [none]");
  if (!scores) {
    answers.add("--assume", "FILE", options.assume,
                "repeatable: a scenario, with paths for components or predictors");
    answers.add("--since", "RUN", options.since,
                "split the change from the forecast in that folder by cause and\ncomponent [none]");
  }
  if (scores) {
    Group scoring(command, "Scoring");
    scoring.add("--first-origin", "DATE", options.first_origin,
                "the first date to forecast from [the start of the sample's\nlast third]");
    scoring.add("--last-origin", "DATE", options.last_origin,
                "the last date to forecast from [the last with an outcome]");
    scoring.add("--benchmark", "[GLOB=]LABEL", options.benchmark,
                "repeatable: what models are measured against [the first]");
    scoring.add("--loss", "L", options.loss,
                "how errors are scored: squared or absolute [squared]");
    scoring.add("--alternative", "A", options.alternative,
                "what the stars test: two-sided, better or worse [two-sided]");
  } else {
    Group(command, "Scoring")
        .add("--loss", "L", options.loss,
             "what combine judges past errors by: squared or absolute\n[squared]");
  }
  add_machine(command, arguments, /*is_long=*/true);
  command.footer(
      "Defaults are in brackets. A LIST is names or globs, comma-separated; !NAME leaves some "
      "out.\n"
      "A DATE reads 2020-03, 2020Q1, 2020 or 2020-03-01.");
}

void add_select(CLI::App& command, Arguments& arguments) {
  Config& config = arguments.config;
  Options& options = config.options;
  add_data(command, config);
  Group common(command, "Common options");
  common.add("--target", "LIST", options.target, "what to explain [the first series]");
  common.add("--predictors", "LIST", options.predictors, "the candidates [all other series]");
  common.add("--model", "SPEC", options.model,
             "repeatable: a selector, as in 'subset(method=mc3, x_lags=3)' [subset]");
  common.add("--horizon,--horizons", "LIST", options.horizons,
             "periods ahead; 0 regresses on the same row, and needs no\ndates [1]");
  common.add("--time-limit", "SECONDS", options.time_limit,
             "stop searching after this long and keep the best so far, as\nCtrl-C does [none]");
  common.add("--out", "DIR", config.out, "the folder for the result files [write none]");
  Group data(command, "Data");
  data.add("--transform", "[LIST=]T", options.transform,
           "repeatable: what models see, as in backtest [codes]");
  data.add("--components", "LIST", options.components,
           "the target's parts, which are then the candidates");
  data.add("--from", "DATE", options.from, "drop the data before this date");
  data.add("--to", "DATE", options.to, "drop the data after this date");
  data.add("--window", "N", options.window, "use the last N periods [all]");
  add_treatment(data, options);
  add_reading(command, config.read);
  add_machine(command, arguments, /*is_long=*/true);
}

void add_aggregate(CLI::App& command, Arguments& arguments) {
  Config& config = arguments.config;
  Options& options = config.options;
  add_data(command, config);
  Group common(command, "Common options");
  common.add("--target", "LIST", options.target, "what to rebuild [the first series]");
  common.add("--components", "LIST", options.components,
             "the target's parts [rest: the other series of its file]");
  common.add(
      "--measure", "LIST", options.measure,
      "the contributions' unit: pop, annualised, yoy, annual, level\nor transformed [pop,yoy]");
  common.add("--out", "DIR", config.out, "the folder for the result files [write none]");
  add_aggregation(command, config);
  Group data(command, "Data");
  data.add("--transform", "[LIST=]T", options.transform,
           "repeatable: what the measure transformed is [codes]");
  data.add("--from", "DATE", options.from, "drop the data before this date");
  data.add("--to", "DATE", options.to, "drop the data after this date");
  add_reading(command, config.read);
  add_machine(command, arguments, /*is_long=*/false);
}

void add_compare(CLI::App& command, Arguments& arguments) {
  Config& config = arguments.config;
  Options& options = config.options;
  command.add_option("RUN_OR_FILE", config.data, "run folders, or files shaped like forecasts.csv")
      ->option_text("...");
  Group common(command, "Common options");
  common.add(
      "--test", "LIST", options.test,
      "the tests to run: dm, mcs, encompassing, cw, spa, stepm, uspa,\naspa or mcs_path [dm,mcs]");
  common.add("--benchmark", "[GLOB=]LABEL", options.benchmark,
             "repeatable: what models are tested against [the run's, else\nthe first]");
  common.add("--loss", "L", options.loss,
             "how errors are scored: squared or absolute [the run's, else\nsquared]");
  common.add("--period", "FROM:TO", options.period, "repeatable: score only these target dates");
  common.add("--exclude", "FROM:TO", options.exclude, "repeatable: leave these target dates out");
  command
      .add_flag_callback(
          "--summary", [&options] { options.summary = true; },
          "also rank the models over runs and targets")
      ->group("Common options");
  common.add("--out", "DIR", config.out, "the folder for the result files [write none]");

  Group data(command, "What is compared");
  data.add("--target", "LIST", options.target, "compare the forecasts of these targets [all]");
  data.add("--measure", "LIST", options.measure, "compare the forecasts in these measures [all]");
  data.add("--losses", "FILE", options.losses,
           "instead of forecasts, a column of losses per model");
  data.add("--horizon,--horizons", "LIST", options.horizons,
           "the horizons to compare, as in 1,3,6 or 1-12; with --losses,\nhow many rows ahead the "
           "forecasts look [all; 1 with --losses]");

  Group tests(command, "Tests");
  tests.add("--alternative", "A", options.alternative,
            "what dm tests: two-sided, or that the model is better or worse\n[the run's, else "
            "two-sided]");
  tests.add(
      "--small-sample", "B", options.small_sample,
      "true or false: correct dm and encompassing for small samples,\nand use Student's t [true]");
  tests.add("--level", "A", options.level,
            "the significance level of the confidence sets and stepm [0.10]");
  tests.add("--statistic", "S", options.statistic, "the statistic of mcs: max or range [max]");
  tests.add("--resamples", "N", options.resamples,
            "the number of bootstrap resamples [10000; 999 in mcs_path]");
  tests.add("--bootstrap", "B", options.bootstrap,
            "the kind of blocks: stationary, moving or circular\n[stationary; circular over "
            "several horizons]");
  tests.add("--block", "N", options.block,
            "the blocks' length, or its mean under stationary [from the\ndata and the horizon]");
  tests.add("--preset", "NAME", options.preset, "take a paper's tests, loss and alternative");
  add_reading(command, config.read, false);
  add_machine(command, arguments, /*is_long=*/false);
  command.footer("Defaults are in brackets. A period reads 2015-01:2019-12, 2021: or 2020.");
}

void add_commands(CLI::App& app, Arguments& arguments) {
  Config& config = arguments.config;
  const auto add = [&](const char* name, const char* help) -> CLI::App& {
    return *app.add_subcommand(name, help)->group("Commands");
  };
  CLI::App& backtest = add("backtest", "refit at every origin, forecast and score");
  add_data(backtest, config);
  add_run(backtest, arguments, true);

  CLI::App& forecast = add("forecast", "forecast past the end of the data");
  add_data(forecast, config);
  add_run(forecast, arguments, false);

  add_select(add("select", "choose a regression's variables"), arguments);
  add_compare(add("compare", "score and test forecasts against each other"), arguments);
  add_aggregate(add("aggregate", "rebuild a total from its components, with their contributions"),
                arguments);

  CLI::App& inspect = add("inspect", "show what was read, and what looks wrong");
  add_data(inspect, config);
  Group inspecting(inspect, "Common options");
  inspecting.add("--format", "F", arguments.format, "text, or csv for series,date,value [text]");
  inspecting.add("--weights", "FILE", config.read.weights, "dated weights of the components");
  inspecting.add("--config", "FILE", arguments.config_path,
                 "take the files from a run's config.toml");
  add_reading(inspect, config.read);

  add("models", "list the models, or show one's keys, defaults and source")
      .add_option("NAME", arguments.model_name, "a model, strategy or preset")
      ->option_text(" ");
  add("devices", "list the back ends")
      .add_flag("--check", arguments.check, "run each GPU kernel beside the CPU's, and compare");
  add_run(add("demo", "a backtest of --preset zeng on built-in US payrolls, to 2019"), arguments,
          true);

  CLI::App& replicate = add("replicate", "rerun a paper's Monte Carlo beside its printed tables");
  replicate
      .add_option("STUDY", config.replicate.study,
                  "boosting: Zeng (2017), Tables 1 and 2\n"
                  "weights: Brüggemann and Lütkepohl (2011), Tables 3 and 4")
      ->option_text(" ");
  replicate.add_option("DATA", config.data, "for weights: fit its processes to these files")
      ->option_text("...");
  Group replicating(replicate, "Common options");
  replicating.add("--runs", "N", config.replicate.runs,
                  "the number of simulated samples [as many as the paper made]");
  replicating.add("--out", "DIR", config.out, "the folder for the result files [write none]");
  Group fitting(replicate, "For weights");
  fitting.add("--weight-process", "P", config.replicate.weight_process,
              "how the weights move: var or random_walk [var]");
  fitting.add("--target", "NAME", config.options.target, "the total in DATA [the first series]");
  fitting.add("--components", "LIST", config.options.components, "the total's parts [rest]");
  fitting.add("--weights", "FILE", config.read.weights, "dated weights of the components [own]");
  fitting.add("--aggregation", "RULE", config.options.aggregation,
              "the rule, as in backtest [log]");
  fitting.add("--transform", "[LIST=]T", config.options.transform,
              "repeatable: what models see, as in backtest [logdiff]");
  fitting.add("--from", "DATE", config.options.from, "drop the data before this date");
  fitting.add("--to", "DATE", config.options.to, "drop the data after this date");
  add_reading(replicate, config.read);
  add_machine(replicate, arguments, /*is_long=*/true);
}

// The share of letters, and of pairs of neighbouring letters, that two words have in common.
double likeness(std::string typed, std::string known) {
  std::erase(typed, '-');
  std::erase(known, '-');
  double shared = 0;
  for (const std::size_t size : {1, 2}) {
    for (std::size_t i = 0; i + size <= typed.size(); ++i) {
      shared += known.find(typed.substr(i, size)) != std::string::npos ? 0.5 : 0;
    }
  }
  return shared / static_cast<double>(std::max(typed.size(), known.size()));
}

// The first of the commands beside `command` that has the option, or nothing.
std::string command_with(const std::string& option, const CLI::App& command) {
  if (command.get_parent() == nullptr) return "";
  for (const CLI::App* other : command.get_parent()->get_subcommands({})) {
    if (other->get_option_no_throw(option) != nullptr) return other->get_name();
  }
  return "";
}

[[noreturn]] void refuse_unexpected(const CLI::App& app, const std::string& word) {
  const bool is_option = word.starts_with('-');
  std::vector<std::string> known;
  for (const CLI::App* command : app.get_subcommands({})) known.push_back(command->get_name());
  if (is_option) known.clear();
  for (const CLI::Option* option : app.get_options()) {
    if (is_option && option->nonpositional()) known.push_back(option->get_name());
  }
  const std::string typed = word.substr(0, word.find('='));
  const auto score = [&](const std::string& other) { return likeness(typed, other); };
  const char* kind = known.empty() ? "argument" : is_option ? "option" : "command";
  std::string message = std::string("unknown ") + kind + " \"" + typed + "\".";
  const auto nearest = std::ranges::max_element(known, {}, score);
  const double closeness = nearest != known.end() ? score(*nearest) : 0;
  const std::string owner = is_option ? command_with(typed, app) : "";
  if (!owner.empty() && closeness < 0.8) {
    message += " It is an option of " + owner + ".";
  } else if (closeness >= 0.5) {
    message += " Did you mean \"" + *nearest + "\"?";
  }
  const std::string command = app.get_parent() != nullptr ? " " + app.get_name() : "";
  throw InputError(message + "\n`aggcast" + command + " --help` lists them.");
}

// Sets whatever the command line gives. False once it has printed help or the version.
bool parse_into(Arguments& arguments, int argc, const char* const* argv) {
  CLI::App app("Forecast an aggregate from its parts, and find which way works best.", "aggcast");
  app.allow_extras()->require_subcommand(0, 1);
  app.set_help_flag("-h,--help", "show this help");
  app.get_formatter()->column_width(30);
  app.get_formatter()->label("SUBCOMMAND", "COMMAND");
  add_commands(app, arguments);
  app.set_version_flag("--version", "aggcast " + std::string(version()), "show the version");
  app.footer("Start with `aggcast demo`. `aggcast COMMAND --help` shows a command's options.");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return false;
  } catch (const CLI::ParseError& error) {
    throw InputError(std::string(error.what()) + ".");
  }
  if (!app.remaining().empty()) refuse_unexpected(app, app.remaining()[0]);
  if (app.get_subcommands().empty()) throw InputError("no command is given.\n\n" + app.help());
  const CLI::App& command = *app.get_subcommands()[0];
  for (const std::string& word : command.remaining()) {
    if (word != "--") refuse_unexpected(command, word);
  }
  arguments.command = command.get_name();
  return true;
}

}  // namespace

std::optional<Arguments> parse_arguments(int argc, const char* const* argv) {
  Arguments arguments;
  if (!parse_into(arguments, argc, argv)) return std::nullopt;
  if (!arguments.config_path.empty()) {
    arguments.config = read_config(arguments.config_path);
    parse_into(arguments, argc, argv);
  }
  return arguments;
}

}  // namespace aggcast::cli
