local campaigns = require "p4spectec.cli.campaigns"
local copy = require "p4spectec.base.copy"
local location = require "p4spectec.base.location"
local options = require "p4spectec.cli.options"
local output = require "p4spectec.cli.output"

---@class p4spectec.cli.Test: p4spectec.Command
local test = {}

-- The options that name an output file.
local OUTPUTS = {
  { name = "report", format = "json", help = "Save the report as JSON." },
  { name = "junit", format = "junit", help = "Save the report as JUnit XML." },
  { name = "lcov", format = "lcov", help = "Record coverage, and save it as LCOV." },
  { name = "html", format = "html", help = "Record coverage, and save it as a page." },
}

local function declare_campaign(command)
  campaigns.declare(command, "test")
  command:option("--known", "Read a list of known failures."):count("*"):argname "FILE"
  command
    :option("--against", "Run each test on this spec too, and fail those on which the two differ.")
    :count("*")
    :argname "SPEC"
  command
    :option("--command", "Judge each program by this command's exit status; {} is the file.")
    :target("checker")
    :argname "COMMAND"
  command:flag("--merge", "Run nothing: each PATH is a saved report, and they are joined.")
  command:flag("--coverage", "Record which rules fire, and which premises hold and fail.")
  for _, file in ipairs(OUTPUTS) do
    command:option("--" .. file.name, file.help):argname "FILE"
  end
end

local function declare_tests(command)
  command:flag("--instantiate", "Also instantiate each program.")
  options.language(command)
  options.switch(command)
  options.programs(command)
  options.engine(command)
end

function test.declare(command)
  command
    :summary("Run a campaign of programs and packet tests.")
    :description(
      "Find programs and their STF files, run them in parallel, and compare each verdict with "
        .. "the expected one. Programs in a folder p4_16_errors must be rejected."
    )
    :epilog "Example: p4spectec test --junit results.xml --html coverage.html p4c/testdata"
  command
    :argument(
      "PATH",
      "A folder, a program, an .stf or .out file, or a Lua script that returns tests."
    )
    :args("+")
    :target "paths"
  declare_campaign(command)
  declare_tests(command)
end

local function print_line(result)
  output.write(require("p4spectec.campaign.stored").line(result))
end

local function settings_of(arguments)
  local settings = copy(campaigns.settings(arguments), {
    known = arguments.known,
    against = arguments.against[1] and arguments.against,
    checker = arguments.checker,
    coverage = (arguments.coverage or arguments.lcov or arguments.html) ~= nil,
    on_result = arguments.json and print_line or nil,
    command = arg and arg[0],
  })
  for name in ("arch externs entries seed max_steps max_blocks"):gmatch "%S+" do
    settings.options[name] = arguments[name]
  end
  return settings
end

local function check_tests(tests)
  local problem = require "p4spectec.campaign.mistakes"(tests, {})
  return problem and error("as the script's result: " .. problem, 0) or tests
end

local function gather(paths, common_options)
  local scripts, others = {}, {}
  for _, path in ipairs(paths) do
    local is_script = path:find "%.lua$" and not location.is_folder(path)
    table.insert(is_script and scripts or others, path)
  end
  local all, problem = require("p4spectec.campaign").find(others, common_options)
  if not all then return nil, problem end
  for _, script in ipairs(scripts) do
    local tests, fault = require("p4spectec.base.script").run(script, check_tests)
    if not tests then return nil, fault end
    for _, given in ipairs(tests) do
      given.folder, all[#all + 1] = given.folder or location.folder(script), given
    end
  end
  if all[1] then return all end
  return nil, { message = "there are no tests in " .. table.concat(paths, ", ") }
end

local function run_campaign(arguments)
  local unreadable = campaigns.refuse_standard_input(arguments)
  if unreadable then return nil, unreadable end
  local settings = settings_of(arguments)
  if settings.checker and (settings.against or settings.coverage) then
    return nil, { message = "--command runs no rules, so it has no coverage and no --against" }
  end
  local tests, problem = gather(arguments.paths, settings.options)
  if not tests then return nil, problem end
  local report, refusal = require("p4spectec.campaign").run(tests, settings)
  -- The event loop leaves the signals that it handled as they are by default.
  require("p4spectec.core").survive_failed_writes()
  return report, refusal
end

local function merge_reports(arguments)
  if arguments.shard or arguments.known[1] or arguments.against[1] or arguments.checker then
    return nil,
      {
        message = "--against, --command, --shard and --known run tests, which --merge does not",
      }
  end
  local campaign, reports = require "p4spectec.campaign", {}
  for index, path in ipairs(arguments.paths) do
    local report, problem = campaign.read(path)
    if not report then return nil, problem end
    reports[index] = report
  end
  return campaign.merge(reports)
end

local function why_unwritable(path)
  local mode = require("lfs").attributes(path, "mode")
  if path == "" then return "it has no name" end
  if mode and mode ~= "file" then return mode == "directory" and "it is a folder" or nil end
  local folder = location.folder_prefix(path) .. "."
  if not require("luv").fs_access(folder, "W") then return "its folder is missing or read-only" end
end

---Finds a mistyped output file before there are results to lose.
local function unwritable_output(arguments)
  for _, file in ipairs(OUTPUTS) do
    local path = arguments[file.name]
    local reason = path and path ~= "-" and why_unwritable(path)
    if reason then return { message = ("cannot write %s: %s"):format(path, reason) } end
  end
end

---@return string? format that of the output that is `-`
local function printed_format(arguments)
  for _, file in ipairs(OUTPUTS) do
    if arguments[file.name] == "-" then return file.format end
  end
end

---@return boolean saved whether all files were
local function save(report, arguments)
  local saved = true
  for _, file in ipairs(OUTPUTS) do
    local path = arguments[file.name]
    local problem = path and path ~= "-" and select(2, report:save(path, file.format))
    if problem then output.diagnostic(problem) end
    saved = saved and not problem
  end
  return saved
end

---@return true? shown
---@return table? failure
local function show(report, arguments)
  for _, warning in ipairs(report.warnings) do
    output.diagnostic(warning)
  end
  for _, result in ipairs(arguments.json and arguments.merge and report.results or {}) do
    print_line(result)
  end
  local format = printed_format(arguments)
  if format or arguments.json then io.stderr:write(report:format "text") end
  if arguments.json then return true end
  local text, problem = report:format(format or "text")
  output.write(text or "")
  return text and true, problem
end

function test.run(arguments)
  local unwritable = unwritable_output(arguments)
  if unwritable then return output.failed(unwritable) end
  local report, problem = (arguments.merge and merge_reports or run_campaign)(arguments)
  if not report then return output.failed(problem) end
  -- The files come first, so that a closed pipe does not cost them.
  local saved = save(report, arguments)
  local shown, unshown = show(report, arguments)
  if not shown then return output.failed(unshown) end
  if report.stopped == "interrupted" and not arguments.merge then return campaigns.INTERRUPTED end
  if not saved or report.stopped or report.counts.error > 0 then return output.STATUS.error end
  return report.ok and output.STATUS.pass or output.STATUS.fail
end

return test
