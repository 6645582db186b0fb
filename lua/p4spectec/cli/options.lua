-- The options that several commands share.

local output = require "p4spectec.cli.output"

local options = {}

local SPEC_HELP = "A file of rules, or a folder of them. The default is the bundled P4 rules."

---Adds --spec.
---@param command table argparse's
function options.spec(command)
  command:option("--spec", SPEC_HELP):count("*"):argname "SPEC"
end

---Adds --spec, and operands that mean the same.
---@param command table argparse's
function options.spec_operands(command)
  command:option("--spec", "The same as an operand."):count("*"):argname "SPEC"
  command:argument("SPEC", SPEC_HELP):args("*"):action(function(arguments, _, paths)
    table.move(paths, 1, #paths, #arguments.spec + 1, arguments.spec)
  end)
end

---A converter of an option's text.
---@param least integer
---@return fun(text: string): integer?, string?
function options.whole_number_from(least)
  return function(text)
    local n = text:find "^%d+$" and math.tointeger(tonumber(text))
    if n and n >= least then return n end
    return nil, ("expected a whole number from %d, not '%s'"):format(least, text)
  end
end

local positive_number = options.whole_number_from(1)

local UNITS = { [""] = 1, K = 1 << 10, M = 1 << 20, G = 1 << 30 }

local function bytes(text)
  local digits, unit = text:upper():match "^(%d+)([KMG]?)$"
  local n = digits and positive_number(digits)
  if n and n <= math.maxinteger // UNITS[unit] then return n * UNITS[unit] end
  return nil, ("expected a number of bytes, such as 65536, 500M or 8G, not '%s'"):format(text)
end

local function limit_options(command)
  for _, limit in ipairs {
    { "--max-depth", "N", positive_number, "How deep calls may nest (default: 1000000)." },
    { "--max-tail-calls", "N", positive_number, "Most tail calls in a row (default: 100000000)." },
    { "--max-memory", "BYTES", bytes, "How much the live values may take (default: 2G)." },
  } do
    command:option(limit[1], limit[4]):convert(limit[3]):argname(limit[2])
  end
end

---Adds --spec, the choice of interpreter and its limits.
---@param command table argparse's
function options.engine(command)
  options.spec(command)
  command:mutex(
    command:flag("--sl", "Use the compiled interpreter (the default)."),
    command:flag("--il", "Use the backtracking interpreter.")
  )
  command:flag("--det", "Stop if two rules apply where one should.")
  command
    :option("--specialise", "When to specialise the rules to the program (default: hot).")
    :choices { "never", "hot", "always" }
  limit_options(command)
end

---Adds --language.
---@param command table argparse's
function options.language(command)
  command
    :option("--language", "Read programs as this file says. The default is SPEC/language.lua.")
    :argname "FILE.lua"
end

---Adds the options of a switch.
---@param command table argparse's
function options.switch(command)
  command
    :option("--arch", "v1model, psa, pna, ebpf, ubpf or a Lua file. By default, that of `main`.")
    :argname "NAME"
  command
    :option("--entries", "Load commands of simple_switch_CLI, or a runtime.json.")
    :count("*")
    :argname "FILE"
  command:option("--externs", "Add or replace externs."):count("*"):argname "FILE.lua"
  for _, option in ipairs {
    { "--seed", "Seed the random numbers (default: 0)." },
    { "--max-steps", "Most parser states and loop iterations in a block (default: 100000)." },
    { "--max-blocks", "Most runs of blocks for a packet and its copies (default: 20000)." },
  } do
    command:option(option[1], option[2]):convert(options.whole_number_from(0)):argname "N"
  end
end

-- Of several -D and -U for one name the last decides, as in a C compiler.
local function macro_option(setting)
  return function(arguments, _, text)
    arguments.macros = arguments.macros or {}
    arguments.macros[text:match "^[%w_]*"] = setting and text
  end
end

local function only_p4_16(text)
  if text == "p4-16" or text == "16" then return text end
  return nil, ("only P4-16 is read, not '%s'"):format(text)
end

---Adds p4c's flags for warnings. Of several for one name the last decides.
---@param command table argparse's
local function warning_flags(command)
  for _, flag in ipairs {
    { "--Wdisable", "disable", "Hide all warnings, or with =NAME one kind." },
    { "--Wwarn --Winfo", "warn", "Show all warnings, or with =NAME one kind." },
    { "--Werror", "error", "Reject a program for any warning, or with =NAME for one kind." },
  } do
    command:option(flag[1], flag[3]):count("*"):argname("NAME"):action(function(arguments, _, name)
      arguments.warnings = arguments.warnings or {}
      arguments.warnings[name] = flag[2]
      arguments.asks_for_warnings = arguments.asks_for_warnings or flag[2] ~= "disable"
    end)
  end
end

---Adds -I, -D and -U.
---@param command table argparse's
function options.preprocessor(command)
  command
    :option("-I", "Look for included files in this folder.")
    :target("include")
    :count("*")
    :argname "DIR"
  command
    :option("-D", "Define a macro.")
    :count("*")
    :argname("NAME[=VALUE]")
    :action(macro_option(true))
  command:option("-U", "Undefine a macro."):count("*"):argname("NAME"):action(macro_option(false))
end

---Adds those, the departures and --json, for the commands that check P4 programs.
---@param command table argparse's
function options.programs(command)
  options.preprocessor(command)
  command:flag("--p4c", "Follow p4c's test compiler wherever it departs from the standard.")
  command
    :option("--target", "Follow a back end of p4c: bmv2, dpdk, ebpf, tofino, tofino2 or ubpf.")
    :argname "NAME"
  command:option("--std --p4v", "As for p4c; only p4-16 is read."):convert(only_p4_16):argname "STD"
  warning_flags(command)
  command
    :option("--departure", "Follow p4c in one departure, or with no-NAME do not.")
    :target("departures")
    :count("*")
    :argname "NAME"
  command:flag("--json", "Print one line of JSON for each result.")
end

---The spec that the arguments name; without --spec, the rules beside a --language.
---@param arguments table
---@return string[]? paths nil for the bundled rules
function options.spec_paths(arguments)
  if arguments.spec[1] then return arguments.spec end
  return arguments.language and { require("p4spectec.base.location").folder(arguments.language) }
end

---The options for `p4spectec.load` that the arguments ask for.
---@param arguments table
---@return p4spectec.LoadOptions
function options.for_load(arguments)
  local settings = {}
  for name in ("il det specialise profile max_depth max_tail_calls max_memory"):gmatch "%S+" do
    settings[name] = arguments[name]
  end
  return settings
end

---Loads the spec that the arguments name, and shows its warnings.
---@param arguments table
---@return p4spectec.Spec? spec
---@return p4spectec.Failure? failure
function options.load_spec(arguments)
  local paths = options.spec_paths(arguments)
  local spec, failure = require("p4spectec").load(paths, options.for_load(arguments))
  arguments.profiled = arguments.profile and spec
  for _, warning in ipairs(spec and spec.warnings or {}) do
    if not warning.others then output.diagnostic(warning) end
  end
  local departures = spec and arguments.departures and require "p4spectec.p4.departures"
  if departures and departures.asked(arguments) then
    local _, problem = departures.choose(require("p4spectec").departures(spec), arguments)
    if problem then return nil, { kind = "error", message = problem } end
  end
  return spec, failure
end

---The options for `p4spectec.check` that the arguments ask for.
---@param arguments table
---@param spec? p4spectec.Spec
---@return p4spectec.CheckOptions
function options.for_check(arguments, spec)
  local define, undefine = {}, {}
  for name, definition in pairs(arguments.macros or {}) do
    table.insert(definition and define or undefine, definition or name)
  end
  local include = table.move(arguments.include, 1, #arguments.include, 1, {})
  local settings = { spec = spec, include = include, define = define, undefine = undefine }
  settings.language, settings.p4c = arguments.language, arguments.p4c
  settings.target = arguments.target
  settings.warnings = arguments.asks_for_warnings and arguments.warnings or nil
  settings.departures = arguments.departures and arguments.departures[1] and arguments.departures
  return settings
end

return options
